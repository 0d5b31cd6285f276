"""Small studies that several test modules run."""

from dataclasses import replace

from ipps.study.execution.dispatch import run_study
from ipps.study.execution.pools import OneThread
from ipps.study.plan.presets import PRESETS
from ipps.study.results import Header, Results

TINY = {"parts": 3, "operations": 8}


def request(preset="classroom", **changes):
    return replace(PRESETS[preset], **{"samples": 2, "starts": 2} | changes)


def tiny(preset="classroom", **changes):
    return request(preset, **{"classes": (), "generator": TINY} | changes)


def results_of(asked, workers=None):
    study = asked.study()
    return Results.of(Header.new(study, asked.command()), run_study(study, workers or OneThread()))


def without_times(results):
    return [(run.key, run.initial, run.value, run.evaluations, run.error) for run in results.runs]
