"""The annealing's move that swaps a way. The part's new plan is merged into the others by time."""

from typing import Any

import numpy as np

from ipps.model.scaled import Ints
from ipps.search.critical_path.operation_list import SKIPPED, OperationList
from ipps.search.critical_path.precedence import is_ancestor, needs
from ipps.search.critical_path.random_numbers import Stream, fraction
from ipps.search.critical_path.ways import Choices, draw_way_change, is_dropped, plan_way_change
from ipps.search.kernels.compiling import helper, subroutine
from ipps.search.kernels.shop import (
    Clocks,
    Extensions,
    Shop,
    append,
    earliest,
    end_of,
    part_ready,
    reset,
)

_UNDECIDED = SKIPPED - 1
_OPERATION, _PLACE = 0, 1  # the columns of a plan: it is not listed before that old place
_MOST_LOAD_PENALTY = 2.0


def new_plan(shop: Shop) -> Ints:
    return np.zeros((len(shop.part_of), 2), np.int64)


@helper
def _insert(
    extensions: Extensions, plan: Ints, length: int, operation: int, wanted: int, place: int
) -> int:
    """Put the operation as near to step `wanted` as the network allows; return its step."""
    step = wanted
    for index in range(length):
        if is_ancestor(extensions, plan[index, _OPERATION], operation):
            step = max(step, index + 1)
        elif is_ancestor(extensions, operation, plan[index, _OPERATION]):
            step = min(step, index)
            break
    for index in range(length, step, -1):
        plan[index, _OPERATION] = plan[index - 1, _OPERATION]
        plan[index, _PLACE] = plan[index - 1, _PLACE]
    if step < length:
        place = min(place, plan[step + 1, _PLACE])
    plan[step, _OPERATION], plan[step, _PLACE] = operation, place
    return step


@helper
def _quickest(
    shop: Shop, extensions: Extensions, clocks: Clocks, operation: Any, load_penalty: float
) -> int:
    best, least = 0, np.inf
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        machine = shop.option_machine[option]
        end = end_of(shop, clocks, option, earliest(shop, extensions, clocks, operation, option))
        score = end + shop.transport[machine] + load_penalty * shop.weighted_time[option]
        if score < least:
            best, least = option, score
    return best


@subroutine
def change_way(
    shop: Shop,
    extensions: Extensions,
    choices: Choices,
    plan: Ints,
    current: OperationList,
    trial: OperationList,
    clocks: Clocks,
    stream: Stream,
    done: int,
    anchor: int,
) -> int:
    """Change `trial`, a copy of `current`, around the operation `anchor`; count what is done."""
    part, (_, way) = shop.part_of[anchor], draw_way_change(choices.ways, stream, anchor)
    incoming = plan_way_change(choices, stream, way)
    length, changed, first_gap = 0, -1, 0
    for place in range(done):
        operation = current.order[place]
        if shop.part_of[operation] != part:
            continue
        if not is_dropped(choices, way, operation):
            plan[length, _OPERATION], plan[length, _PLACE] = operation, place
            length += 1
        else:
            trial.option[operation] = SKIPPED
            if changed < 0:
                changed, first_gap = length, place
    wanted = changed
    for operation in choices.incoming[:incoming]:
        trial.option[operation] = _UNDECIDED
        step = _insert(extensions, plan, length, operation, wanted, first_gap)
        length, wanted, changed = length + 1, max(wanted, step) + 1, min(changed, step)
        wanted = min(wanted, length)

    reset(shop, extensions, clocks)
    load_penalty, listed, step, place = _MOST_LOAD_PENALTY * fraction(stream), 0, 0, 0
    while place < done or step < length:
        operation = current.order[min(place, done - 1)]
        if place < done and shop.part_of[operation] == part:
            place += 1
            continue
        # A changed step waits for its part, unless what comes next needs that part complete.
        if place == done or (
            step < length
            and plan[step, _PLACE] < place
            and (
                step < changed
                or needs(extensions, shop.part_of[operation], part)
                or part_ready(shop, extensions, clocks, part)
                <= earliest(shop, extensions, clocks, operation, trial.option[operation])
            )
        ):
            operation = np.uint32(plan[step, _OPERATION])
            step += 1
            if trial.option[operation] == _UNDECIDED:
                trial.option[operation] = _quickest(
                    shop, extensions, clocks, operation, load_penalty
                )
        else:
            place += 1
        append(shop, extensions, clocks, operation, trial.option[operation])
        trial.order[listed] = operation
        listed += 1
    rest = listed
    for operation in current.order:
        if trial.option[operation] == SKIPPED:
            trial.order[rest] = operation
            rest += 1
    return listed
