"""Stage 1: the ways and machines with the least largest load, and then the least total work.

An external machine in use also counts one trip out and back in its load, since it can neither
start at 0 nor finish last. The total work counts that trip for each operation sent there.
Set-ups depend on the sequence, so they are left to stage 2.
"""

from concurrent.futures import ThreadPoolExecutor, wait
from itertools import pairwise
from typing import Any

import numpy as np

from ipps.model.generator import generate
from ipps.model.instance import Instance
from ipps.model.scaled import Scaled, scaled
from ipps.search.kernels.shop import Indices, first_options
from ipps.search.task import Monitor
from ipps.search.two_stage.load_balancing import spread

_MOST_OPTIONS_TO_PROVE = 1500  # With more, each operation is small beside a load.
_EFFORT = 0.5  # for each of the two aims, in CP-SAT's own measure of work, which repeats
_SHARE_OF_TIME = 0.5
_POLL_SECONDS = 0.02


def prepare() -> None:
    import ortools.sat.python.cp_model  # noqa: F401

    spread(scaled(generate(parts=1, operations=1)), Monitor().halt)


def routes(instance: Instance, monitor: Monitor, time_limit: float | None = None) -> Indices:
    """A row of options, as in `Rows`. It depends on no seed."""
    data = scaled(instance)
    options = spread(data, monitor.halt)
    if len(data.option_time) > _MOST_OPTIONS_TO_PROVE:
        return options
    deadline = np.inf if time_limit is None else _SHARE_OF_TIME * time_limit
    assignment = _Assignment(data)
    for aim in range(2):
        if monitor.halt[0] or monitor.seconds >= deadline:
            break
        found = assignment.improve(options, aim, monitor, deadline)
        options = min(options, found, key=lambda row: load_and_work(data, row))
    return options


def load_and_work(data: Scaled, options: Indices) -> tuple[int, int]:
    """The largest load and the total work, in ticks."""
    count = len(data.part_of)
    done = options[:count][data.ways.done(options[count:].astype(int) - len(data.option_time))]
    machines, times = data.option_machine[done], data.option_time[done]
    loads = np.zeros(len(data.transport), np.int64)
    loads[machines] = 2 * data.transport[machines]
    np.add.at(loads, machines, times)
    return int(loads.max()), int((times + 2 * data.transport[machines]).sum())


class _Assignment:
    """The same problem for CP-SAT, with a variable for each option of each entry."""

    def __init__(self, data: Scaled) -> None:
        from ortools.sat.python.cp_model import CpModel, LinearExpr

        self.data, self.model = data, CpModel()
        model, count = self.model, len(data.option_time)
        self.first = first_options(data).tolist()
        self.takes = takes = [model.new_bool_var("") for _ in range(self.first[-1])]
        required_ways = np.concatenate([data.ways.of_operation, data.ways.within]).tolist()
        for (low, high), way in zip(pairwise(self.first), required_ways, strict=True):
            model.add_exactly_one(takes[low:high] + ([] if way < 0 else [~takes[count + way]]))
        self.largest = model.new_int_var(0, data.horizon, "")
        for machine, transport in enumerate(data.transport.tolist()):
            here = np.flatnonzero(data.option_machine == machine)
            load: Any = LinearExpr.weighted_sum(
                [takes[o] for o in here], data.option_time[here].tolist()
            )
            if transport:
                used = model.new_bool_var("")
                for option in here:
                    model.add_implication(takes[option], used)
                load += 2 * transport * used
            model.add(load <= self.largest)
        durations = data.option_time + 2 * data.transport[data.option_machine]
        self.work = LinearExpr.weighted_sum(takes[:count], durations.tolist())

    def improve(self, options: Indices, aim: int, monitor: Monitor, deadline: float) -> Indices:
        """Look for a row that is better in the largest load (0) or else the total work (1)."""
        from ortools.sat.python import cp_model

        model, (largest, work) = self.model.clone(), load_and_work(self.data, options)
        model.add(self.largest <= (largest if aim else largest - 1))
        if aim:
            model.add(self.work < work)
        model.minimize(self.work if aim else self.largest)
        solver = cp_model.CpSolver()
        settings = solver.parameters
        settings.num_workers, settings.max_deterministic_time = 1, _EFFORT
        settings.linearization_level, settings.catch_sigint_signal = 2, False
        with ThreadPoolExecutor(1) as pool:
            solving = pool.submit(solver.solve, model)
            while wait([solving], _POLL_SECONDS).not_done:
                if monitor.halt[0] or monitor.seconds >= deadline:
                    solver.stop_search()
        found = options.copy()
        if solving.result() in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            taken = np.flatnonzero([solver.boolean_value(take) for take in self.takes])
            found[np.searchsorted(self.first, taken, side="right") - 1] = taken
        return found
