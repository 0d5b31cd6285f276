"""What it takes to repeat a study, and what went wrong in it, in words."""

import json
from collections import Counter
from typing import Any

from ipps.model.instance import Instance
from ipps.model.numbers import counted, show
from ipps.search.dispatching.rules import RULES
from ipps.search.methods import METHODS
from ipps.study.plan.presets import DISPATCHING, PAPER_METHODS, PAPER_TUNING, flag_words
from ipps.study.plan.protocol import Budget, Entrant, Group, Study, in_prose
from ipps.study.results import Results

_MOST_CAUSES = 5
_PAPER_RULES = "tabu lengths TOR // 2, stopping limits TOR (outer) and TOR * MNAM // 3 (inner)"


def provenance(results: Results) -> dict[str, str]:
    header, study = results.header, results.study
    versions = sorted({header.ipps, *(run.version for run in results.finished)})
    failed = f", {len(results.failures):,} failed" if results.failures else ""
    return {
        "Version": f"ipps {', '.join(versions)}",
        "Command": header.command,
        "Begun": f"{header.created} on {header.machine}" + f". {header.note}" * bool(header.note),
        "Runs": f"{len(results.finished):,} of {study.size:,} finished{failed}",
        "Seeds": (
            f"Seed {study.seed}. Start s = 1..{study.starts} is the random solution of seed "
            f"{study.seed} + (s - 1); its run r = 1..{study.repeats} searches with that seed "
            "+ 1000 (r - 1)."
        ),
        **{f"Method {entrant.name}": _entrant(entrant, study) for entrant in study.entrants},
        **{f"Instances {group.name}": _group(group, study) for group in study.groups},
    }


def origin(results: Results) -> str:
    """Where the runs come from, in one line."""
    header, done = results.header, len(results.finished)
    runs = counted(results.study.size, "run")
    runs = runs if results.complete else f"{done:,} of {runs}"
    instances = counted(sum(group.samples for group in results.study.groups), "instance")
    made = f"made on {header.created} with ipps {header.ipps}"
    return f"{runs} on {instances}, {made}. {header.note}".strip()


def full_parameters(entrant: Entrant, group: Group) -> dict[str, Any]:
    """All of a run's parameters, also those left at their defaults."""
    if entrant.method in PAPER_METHODS:
        return PAPER_TUNING.parameters(group.tor, group.mnam) | entrant.parameters_for(group)
    return _defaults(entrant.method) | entrant.parameters


def _defaults(method: str) -> dict[str, Any]:
    """Those that do not depend on the instance."""
    specs = METHODS[method].load().Parameters.specs() if method in METHODS else {}
    return {name: spec.default for name, spec in specs.items() if spec.default is not None}


def _entrant(entrant: Entrant, study: Study) -> str:
    facts, settings = [entrant.method], entrant.parameters
    if entrant.method not in PAPER_METHODS:
        settings = _defaults(entrant.method) | settings
    elif not entrant.tuning:
        facts.append(_PAPER_RULES + ", except as follows" * bool(settings))
    else:
        factors = f"lengths × {entrant.tuning.length:g}, limits × {entrant.tuning.limit:g}"
        facts += [_PAPER_RULES, factors]
    if settings:
        facts.append(", ".join(f"{name} = {json.dumps(value)}" for name, value in settings.items()))
    if entrant.budget is not Budget.OWN:
        facts.append(f"the {entrant.budget} of the paired run of {study.entrants[0].name}")
    if entrant.max_evaluations is not None:
        facts.append(f"a limit of {counted(entrant.max_evaluations, 'evaluation')}")
    if factor := entrant.evaluation_factor:
        facts.append(f"a limit of {factor:g} * TOR^4 * max(1, MNAM - 1) // 3 evaluations")
    if entrant.time_limit is not None and entrant.budget is not Budget.TIME:
        facts.append(f"at most {show(entrant.time_limit)} s")
    return "; ".join(facts)


def _group(group: Group, study: Study) -> str:
    if group.generator is None:
        return f"given; {counted(group.tor, 'operation')}; the results file holds it"
    seeds = (study.instance_seed(group.name, sample + 1) for sample in range(group.samples))
    return f"{generate_command(group)} --seed S, for S = {', '.join(map(str, seeds))}"


def generate_command(group: Group) -> str:
    if isinstance(group.source, Instance):
        return ""
    flags = (word for setting in group.source.changed().items() for word in flag_words(*setting))
    return " ".join(["ipps generate", *flags])


def failure_lines(results: Results) -> list[str]:
    """A line for each of the commonest causes, and for each plugin that is missing here."""
    causes = Counter((run.entrant, run.group, run.error) for run in results.failures)
    lines = [
        f"{counted(count, 'run')} of {in_prose(entrant)} on {group} failed: {error}"
        for (entrant, group, error), count in causes.most_common(_MOST_CAUSES)
    ]
    if others := sum(count for _, count in causes.most_common()[_MOST_CAUSES:]):
        lines.append(f"{counted(others, 'other run')} failed; the list of runs has each cause.")
    for entrant in results.study.entrants:
        rule = entrant.parameters.get("rule") if entrant.method == DISPATCHING else None
        if entrant.method not in METHODS or (rule and str(rule) not in RULES):
            lines.append(
                f"{rule or entrant.method} comes from a plugin that is not loaded. Its runs are "
                "shown; running it again takes --plugin FILE."
            )
    return lines
