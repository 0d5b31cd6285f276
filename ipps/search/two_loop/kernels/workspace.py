"""The memory that an inner loop works in, in the narrowest integers that cannot overflow."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipps.model.features import PLAIN, WAYS_SETUPS_ASSEMBLIES
from ipps.model.instance import Instance
from ipps.model.objectives import Objective
from ipps.model.scaled import Goal, Ints, Scaled
from ipps.model.scope import Scope
from ipps.search.kernels.compiling import aligned_zeros
from ipps.search.kernels.shop import Indices, first_options
from ipps.search.two_loop.kernels.lanes import WIDTH

Records = NDArray[Any]
Words = NDArray[np.int32]

# Blocks of WIDTH lanes are decoded together, so that one works while another waits for memory.
BLOCKS = 4
ROW = BLOCKS * WIDTH

# How candidates are valued: in vector lanes, by one of the first three costs; one by one with the
# general decoder; or by the imbalance of the loads, in the hierarchical method's first stage.
MAKESPAN, FLOW_TIME, WEIGHTED_SUM, DECODER, IMBALANCE = range(5)
_LANE_COSTS = {
    Objective.MAKESPAN: MAKESPAN,
    Objective.FLOW_TIME: FLOW_TIME,
    Objective.TARDINESS: WEIGHTED_SUM,
}
LANES = Scope(PLAIN | WAYS_SETUPS_ASSEMBLIES, _LANE_COSTS.keys())

STATE = np.dtype(
    [
        ("stream", np.uint64),  # names this loop's random draws
        ("valuation", np.int64),
        ("iteration", np.int64),
        ("cost", np.int64),
        ("best", np.int64),  # which is also the aspiration level
        ("stall", np.int64),
        ("moved", np.int64),  # the entry of the last move: an operation or a choice
        ("events", np.int64),
        ("evaluations", np.int64),
        ("lanes", np.int64),  # flexible operations, and choices
        ("unreachable", np.int64),  # above every cost
    ]
)


class Workspace(NamedTuple):
    """One thread's inner loop.

    Each flexible operation has a lane, in dispatch order, and the lane holds its candidate.
    The choices follow, each with a lane and with a step that places nothing.
    `clock` has a row of ROW times for each machine, then for each part, then each release.
    """

    state: Records
    placements: Records  # by option: its machine's clock row, its time and its transport
    steps: Records  # by dispatch position
    clock: NDArray[Any]
    options: Indices  # the current machines and ways
    best_options: Indices
    position: Indices  # by entry
    tabu_until: Ints  # by option: the last iteration in which it is tabu
    family: Words  # WIDTH lanes for each machine: the family of its last operation
    taken: NDArray[np.int16]  # WIDTH lanes for each way
    operation: Words  # by lane, like all that follow
    first_option: Words
    alternatives: Words
    current: Words
    drawn: Words
    is_tabu: NDArray[np.int16]
    cost: NDArray[Any]


WIDTHS = ((np.int16, np.int32), (np.int32, np.int64), (np.int64, np.int64))


def valuation_for(instance: Instance, objective: Objective) -> int:
    """The vector lanes where they take the problem. The general decoder gives the same values."""
    return _LANE_COSTS[objective] if LANES.covers(instance, objective) else DECODER


def integer_types(data: Scaled, goal: Goal) -> tuple[Any, Any]:
    """The types for times and for costs. No time of any solution passes the horizon."""
    # With extensions the kernels are slow to compile, so they come in two widths, not three.
    return next(
        (time, cost)
        for time, cost in WIDTHS[data.instance.is_wider :]
        if data.horizon <= np.iinfo(time).max and goal.worst < np.iinfo(cost).max
    )


@cache
def _record_types(time: Any) -> tuple[np.dtype[Any], np.dtype[Any]]:
    placement = [("machine_row", np.uint32), ("time", time), ("transport", time)]
    # A step reads its part's clock at `ready_row`: the release row, if it is the part's first.
    step = [*placement, ("ready_row", np.uint32), ("part_row", np.uint32), ("lane", np.uint32)]
    return np.dtype(placement, align=True), np.dtype(step, align=True)


def new_workspace(data: Scaled, goal: Goal, valuation: int) -> Workspace:
    time, cost = integer_types(data, goal)
    placement, step = _record_types(time)
    first_option, ways = first_options(data), len(data.ways.choice)
    count, machines, parts = len(first_option) - 1, len(data.transport), len(data.release)
    lanes = int(np.count_nonzero(np.diff(first_option) > 1))
    blocks = -(-lanes // WIDTH)

    state = aligned_zeros(1, STATE)
    state["lanes"], state["unreachable"] = lanes, np.iinfo(cost).max
    state["valuation"] = valuation
    placements = np.zeros(first_option[-1], placement)
    on_machines = placements[: len(data.option_time)]
    on_machines["machine_row"] = data.option_machine * ROW
    on_machines["time"], on_machines["transport"] = (
        data.option_time,
        data.transport[data.option_machine],
    )
    clock = aligned_zeros((machines + 2 * parts) * ROW, time)
    clock[(machines + parts) * ROW :] = np.repeat(data.release, ROW)

    def by_lane(dtype: Any) -> NDArray[Any]:
        # One spare lane takes the writes of the operations that have none.
        return aligned_zeros(blocks * WIDTH + 1, dtype)

    return Workspace(
        state=state,
        placements=placements,
        steps=aligned_zeros(count, step),
        clock=clock,
        options=aligned_zeros(count, np.uint32),
        best_options=aligned_zeros(count, np.uint32),
        position=aligned_zeros(count, np.uint32),
        tabu_until=aligned_zeros(len(placements), np.int64),
        family=aligned_zeros(machines * WIDTH, np.int32),
        taken=aligned_zeros((1 + ways) * WIDTH, np.int16),
        operation=by_lane(np.int32),
        first_option=by_lane(np.int32),
        alternatives=by_lane(np.int32),
        current=by_lane(np.int32),
        drawn=by_lane(np.int32),
        is_tabu=by_lane(np.int16),
        cost=by_lane(cost),
    )
