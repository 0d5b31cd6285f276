"""The studies "What each part is worth": a search in full, and with one part off at a time."""

from collections.abc import Iterator
from math import ceil
from typing import Any

from ipps.study.plan.protocol import Entrant, Tuning

FULL = "Full search"
NO_INNER_LOOP = "No inner loop"
PAPERS_RULE, EQUAL_EVALUATIONS = "The paper's stopping rule", "Equal evaluations"
_EQUAL_SUFFIX = " (equal evaluations)"
_TWO_LOOP_PARTS: dict[str, dict[str, Any]] = {
    FULL: {},
    "No outer tabu list": {"memory": False},
    "No inner tabu list": {"inner_memory": False},
    "No aspiration": {"aspiration": False, "inner_aspiration": False},
    NO_INNER_LOOP: {"inner_loop": False},
}
_NEVER_STALLS = {"stall_limit": 10**6}
_EVALUATION_FACTOR = 2  # about what the paper's rule spends on its classes
# Without an inner loop each evaluation is a decode of its own, and the budget would take hours.
_PATIENT = Tuning(length=1, limit=10)
# A run on class 7 takes a thousand times as long as one on class 1.
_SHARE_OF_SAMPLES = {5: 0.4, 6: 0.2, 7: 0.1}

# On the paper's classes critical-path mostly reaches the optimum, with its list or without.
HARD_SHOPS = {
    f"{parts} parts": {"parts": parts, "operations": 10 * parts, "machines": 10}
    | {"min_operations": 10, "max_operations": 10, "max_time": 99, "density": 1.0}
    for parts in (10, 15, 20)
}


def two_loop_entrants() -> Iterator[Entrant]:
    for name, switches in _TWO_LOOP_PARTS.items():
        yield Entrant(name, "tabu", switches, baseline="" if name == FULL else FULL)
    for name, switches in _TWO_LOOP_PARTS.items():
        yield Entrant(
            name + _EQUAL_SUFFIX,
            "tabu",
            switches if name == NO_INNER_LOOP else switches | _NEVER_STALLS,
            tuning=_PATIENT if name == NO_INNER_LOOP else None,
            baseline="" if name == FULL else FULL + _EQUAL_SUFFIX,
            evaluation_factor=_EVALUATION_FACTOR,
        )


def critical_path_entrants() -> Iterator[Entrant]:
    yield Entrant(FULL, "critical-path")
    yield Entrant("No tabu list", "critical-path", {"memory": False}, baseline=FULL)


def part_name(entrant: Entrant) -> str:
    return entrant.name.removesuffix(_EQUAL_SUFFIX)


def stopping_rule(entrant: Entrant) -> str:
    counted = entrant.evaluation_factor or entrant.max_evaluations
    return EQUAL_EVALUATIONS if counted else PAPERS_RULE


def samples_of(paper_class: int | None, samples: int) -> int:
    """The largest classes get fewer instances, but two for an interval."""
    share = _SHARE_OF_SAMPLES.get(paper_class or 0, 1)
    return min(samples, max(2, ceil(round(share * samples, 9))))
