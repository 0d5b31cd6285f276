"""What it takes to repeat a study, and what went wrong in it, in words."""

import json
from collections import Counter

from ipps.model.instance import Instance
from ipps.model.numbers import counted, show
from ipps.study.protocol import Budget, Entrant, Group, Study, label
from ipps.study.results import Results

_MOST_CAUSES = 5


def provenance(results: Results) -> dict[str, str]:
    header, study = results.header, results.study
    versions = sorted({header.ipps, *(run.version for run in results.finished)})
    failed = f", {len(results.failures):,} failed" if results.failures else ""
    return {
        "Version": f"ipps {', '.join(versions)}",
        "Command": header.command,
        "Begun": f"{header.created} on {header.machine}",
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
    return f"{runs}, made on {header.created} with ipps {header.ipps}."


def _entrant(entrant: Entrant, study: Study) -> str:
    facts = [entrant.method, json.dumps(entrant.parameters) if entrant.parameters else "defaults"]
    if tuning := entrant.tuning:
        facts.append(f"tabu lengths x {tuning.length:g}, stopping limits x {tuning.limit:g}")
    if entrant.budget is not Budget.OWN:
        facts.append(f"the {entrant.budget} of the paired run of {study.entrants[0].name}")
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
    flags = (
        f"--{name.replace('_', '-')} {value}" for name, value in group.source.changed().items()
    )
    return " ".join(["ipps generate", *flags])


def failure_lines(results: Results) -> list[str]:
    """A line for each of the commonest causes."""
    causes = Counter((run.entrant, run.group, run.error) for run in results.failures)
    lines = [
        f"{counted(count, 'run')} of {label(entrant)} on {group} failed: {error}"
        for (entrant, group, error), count in causes.most_common(_MOST_CAUSES)
    ]
    if others := sum(count for _, count in causes.most_common()[_MOST_CAUSES:]):
        lines.append(f"{counted(others, 'other run')} failed; the list of runs has each cause.")
    return lines
