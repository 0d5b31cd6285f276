"""Every command with every output flag, on names that an old code page cannot hold."""

import argparse
import io
import json
import sys
from importlib import import_module

import pytest

import ipps
from ipps import Instance, Machine, Operation, Part
from ipps.cli import COMMANDS, main
from ipps.formats.files import FORMATS
from ipps.search.methods import METHODS
from ipps.study.plan.protocol import Kind
from ipps.study.results import Results
from ipps.study.stored import stored_results

NAME = "Fräse 旋盤"
STEPS = [Operation("é", {NAME: 2, "B": 3}), Operation("ß", {"B": 1.5}, ["é"])]
SHOP = Instance(NAME, [Machine(NAME), Machine("B")], [Part(n, STEPS, due=3) for n in ("Ж", "P")])


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ipps.write(SHOP, "shop.json")

    def output(line, encoding="cp1252"):
        monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(raw := io.BytesIO(), encoding))
        assert main(line.split()) == 0, line
        return raw.getvalue()

    return output


def strict(content):
    return json.loads(content.decode("utf-8"), parse_constant=pytest.fail)


def test_no_command_has_a_json_flag_that_is_not_run_here():
    def has_json(name):
        import_module(f"ipps.cli.{name}").configure(parser := argparse.ArgumentParser())
        return "--json" in parser.format_help()

    assert set(filter(has_json, COMMANDS)) == {
        "solve",
        "inspect",
        "check",
        "explain",
        "replan",
        "experiment",
        "quiz",
    }


@pytest.mark.parametrize("encoding", ["cp1252", "ascii", "utf-16"])
def test_json_is_utf_8_and_text_is_printed_whatever_the_code_page(run, encoding, tmp_path):
    (tmp_path / "plan.json").write_bytes(run("solve shop.json --json", encoding))
    quiz = "quiz --questions 2 --seed 1"
    for line in (
        "solve shop.json",
        "inspect shop.json",
        "check shop.json plan.json",
        "explain shop.json plan.json",
        "replan shop.json plan.json --at 0",
        quiz,
    ):
        assert run(line, encoding).decode(encoding)
        assert strict(run(f"{line} --json", encoding))
    assert NAME in str(strict(run("trace shop.json --max-iterations 0", encoding)))
    assert strict(run("convert shop.json -", encoding))["name"] == NAME
    assert strict(run("generate --name Ж", encoding))["name"] == "Ж"


@pytest.mark.parametrize("method", METHODS)
def test_every_method_prints_both_ways(run, method):
    line = f"solve shop.json --method {method} --max-iterations 2"
    assert strict(run(f"{line} --json"))["value"] >= 5.5
    assert b"feasible" in run(line)


@pytest.mark.parametrize("form", FORMATS)
def test_every_format_is_written_to_a_file_and_printed(run, form, tmp_path):
    for line in ("generate --class 1 -o {}", "convert shop.json {}"):
        run(line.format(f"named.{form}"))
        (tmp_path / f"printed.{form}").write_bytes(run(f"{line.format('-')} --format {form}"))
        assert ipps.read(f"named.{form}").tor == ipps.read(f"printed.{form}").tor


def test_an_experiment_gives_every_output(run, tmp_path):
    line = "experiment shop.json --classes 1 --samples 1 --starts 2 --workers 1 --out r.jsonl"
    assert b"about" in run(f"{line} --estimate")
    assert NAME in str(strict(run(f"{line} --json --runs runs.csv --report report.html")))
    for suffix, reference in zip(("csv", "xlsx", "tex"), ("runs", "bound", "runs"), strict=True):
        assert run(f"experiment --show r.jsonl --tables tables.{suffix} --reference {reference}")
    for name in ("runs.csv", "report.html", "tables.csv", "tables.tex"):
        assert "Fräse" in (tmp_path / name).read_text("utf-8")


@pytest.mark.parametrize("kind", sorted(Kind))
def test_every_kind_of_study_prints_json(run, kind, tmp_path):
    stored = stored_results(kind)
    (tmp_path / "r.jsonl").write_bytes(Results(stored.header, stored.runs[:300]).to_bytes())
    assert strict(run("experiment --show r.jsonl --json"))["tables"]
