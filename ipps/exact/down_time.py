"""Down time for CP-SAT. A machine's operations are placed on a clock that stops while it is down.

On that clock they have fixed lengths, and set-ups need nothing new. What is left is to tie it to
real time, which takes a flag for each window and each shift of one cycle.
"""

from collections.abc import Iterable
from itertools import pairwise

from ortools.sat.python.cp_model import Domain, LinearExpr

from ipps.exact.variables import Variables
from ipps.model.scaled import Scaled
from ipps.model.shop_limits.calendars import Calendar

MOST_FLAGS = 150_000


def calendars_in_force(data: Scaled) -> dict[int, Calendar]:
    """By machine, for those that are ever down."""
    calendars = enumerate(data.limits.calendars if data.limits else ())
    return {machine: each for machine, each in calendars if not each.is_always_up}


def flags_needed(data: Scaled) -> int:
    sizes = {m: len(each.once) + len(each.shifts) for m, each in calendars_in_force(data).items()}
    return 2 * sum(sizes.get(machine, 0) for machine in data.option_machine.tolist())


def real_time(
    variables: Variables, calendar: Calendar, up: LinearExpr, hint: int, most: int
) -> LinearExpr:
    """When the machine's up tick with this number begins. The number is at `most`."""
    lost = (later - earlier for earlier, later in pairwise(calendar.lost_before))
    windows = zip(calendar.up_before_window, lost, strict=True)
    up, hint = _with_jumps(variables, up, hint, [each for each in windows if each[0] <= most])
    if not calendar.repeated:
        return up
    per_cycle, shifts = calendar.up_per_cycle, calendar.shifts
    cycles = variables.new(
        Domain(0, (most + calendar.lost_before[-1]) // per_cycle), hint // per_cycle
    )
    rest = variables.new(Domain(0, per_cycle - 1), hint % per_cycle)
    variables.model.add(up == cycles * per_cycle + rest)
    gaps = [later[0] - earlier[1] for earlier, later in pairwise(shifts)]
    jumps = zip(calendar.up_before_shift[1:-1], gaps, strict=True)
    within, _ = _with_jumps(variables, rest, hint % per_cycle, jumps)
    return cycles * calendar.length + shifts[0][0] + within


def _with_jumps(
    variables: Variables, value: LinearExpr, hint: int, jumps: Iterable[tuple[int, int]]
) -> tuple[LinearExpr, int]:
    """The value plus the size of each (place, size) that it has reached, and the same hinted."""
    flags, sizes, hinted = [], [], hint
    for place, size in jumps:
        flags.append(reached := variables.flag(hint >= place))
        sizes.append(size)
        variables.model.add(value >= place).only_enforce_if(reached)
        variables.model.add(value < place).only_enforce_if(~reached)
        hinted += size * (hint >= place)
    return value + LinearExpr.weighted_sum(flags, sizes), hinted
