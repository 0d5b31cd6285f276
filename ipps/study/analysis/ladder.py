"""What each freedom is worth: one solver and budget, with one more decision set free each time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import StrEnum

from ipps.model.counting import count_all_plans
from ipps.model.feasibility import verified
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.restricting import restricted
from ipps.model.schedule import Solution
from ipps.search.methods import METHODS
from ipps.search.solving import Result, solve
from ipps.search.task import Monitor, StopReason

SOLVER = "cpsat"  # which starts from the critical-path search, and can prove a rung


class Freedom(StrEnum):
    """On every rung, the sequence on each machine is the solver's to choose."""

    NONE = "Everything fixed in advance"
    ORDER = "Free order of operations"
    MACHINES = "Free machines"
    WAYS = "Free ways"


@dataclass(frozen=True)
class Rung:
    """`result.optimal` and its bound hold for this rung's freedoms, not for the whole instance."""

    freedom: Freedom
    result: Result
    frees_something: bool = True  # otherwise the result is that of the rung below


def freedoms(instance: Instance) -> list[Freedom]:
    return [freedom for freedom in Freedom if freedom is not Freedom.WAYS or instance.choices]


def ladder(
    instance: Instance,
    objective: str,
    time_limit: float,
    seed: int = 0,
    workers: int | None = None,
    new_monitor: Callable[[], Monitor] = Monitor,
) -> Iterator[Rung]:
    """The rungs from the bottom, each with `time_limit`. It ends early if a monitor is stopped.

    What is fixed in advance is the routes of `two-stage`, and each part's operations as listed.
    """
    METHODS[SOLVER].require(instance, Objective.parse(objective))
    monitor = new_monitor()
    routed = solve(
        instance, "two-stage", objective, seed, time_limit, max_iterations=0, monitor=monitor
    )
    plan = Solution.from_schedule(instance, routed.schedule)
    shops = {
        Freedom.NONE: restricted(instance, plan, machines=True, order=True),
        Freedom.ORDER: restricted(instance, plan, machines=True),
        Freedom.MACHINES: restricted(instance, plan),
        Freedom.WAYS: instance,
    }
    below: Rung | None = None
    for freedom in freedoms(instance):
        if monitor.stop_reason is StopReason.STOPPED:
            return
        shop = shops[freedom]
        if below and not _frees_something(freedom, shop):
            below = Rung(freedom, below.result, frees_something=False)
        else:
            monitor = new_monitor()
            start = Solution.from_schedule(shop, below.result.schedule) if below else None
            result = solve(
                shop,
                SOLVER,
                objective,
                seed,
                time_limit,
                workers=workers,
                start=start,
                monitor=monitor,
            )
            verified(instance, result.schedule)
            below = Rung(freedom, result)
        yield below


def _frees_something(freedom: Freedom, shop: Instance) -> bool:
    if freedom is Freedom.ORDER:
        return any(plans.value > 1 or not plans.exact for plans in count_all_plans(shop.parts))
    return freedom is Freedom.WAYS or shop.mnam > 1
