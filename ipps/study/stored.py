"""The runs that ship with ipps: one for each kind of study, and `two-stage` on the protocol."""

from collections import defaultdict
from dataclasses import replace
from functools import cache
from statistics import fmean

from msgspec.structs import replace as with_fields

from ipps.resources import DATA
from ipps.study.plan.presets import INTEGRATED, PRESETS, TWO_STAGE, WITH_BOTH_OPPONENTS
from ipps.study.plan.protocol import Kind
from ipps.study.results import Results, read_results


@cache
def stored_results(name: Kind | str) -> Results:
    return read_results(DATA / "paper" / f"{name}.jsonl.gz")


@cache
def protocol_with_two_stage() -> Results:
    """Two stored runs as one study. They share their instances and seeds."""
    protocol, fair = stored_results(Kind.PROTOCOL), stored_results(TWO_STAGE)
    references = [entrant for entrant in protocol.study.entrants if entrant.reference]
    request = replace(
        PRESETS["paper"],
        methods=WITH_BOTH_OPPONENTS,
        cpsat_reference=references[0].time_limit if references else None,
    )
    header = with_fields(protocol.header, study=request.study(), command=request.command())
    return Results.of(header, protocol.runs + fair.runs)


@cache
def protocol_gain(opponent: str, objective: str = "makespan") -> float:
    """The tabu search's mean improvement over `hierarchical` or `two-stage`, in %.

    It is the figure of the Experiments page, without the wait for pandas.
    """
    totals: dict[tuple[str, int], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for run in protocol_with_two_stage().runs:
        if run.objective == objective:
            totals[run.group, run.sample][run.entrant] += run.value or 0
    return fmean(100 * (1 - total[INTEGRATED] / total[opponent]) for total in totals.values())
