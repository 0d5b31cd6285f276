"""The search that values its candidates in vector lanes, against the one that decodes each."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

import ipps
from benchmarks.plain_search import plain_search
from ipps.model.objectives import Objective
from ipps.model.scaled import scaled
from ipps.search.two_loop.kernels.workspace import ROW, integer_types
from tests.support import OBJECTIVES

DATED = {"external_machines": 2, "max_release": 12, "due_factor": 1.4}


def stretched(instance, factor):
    def times(value):
        return round(value * factor, 3)

    def operation(old):
        return replace(old, times={name: times(time) for name, time in old.times.items()})

    machines = [replace(m, transport=times(m.transport)) for m in instance.machines]
    parts = [
        replace(
            p, operations=map(operation, p.operations), release=times(p.release), due=times(p.due)
        )
        for p in instance.parts
    ]
    return replace(instance, machines=machines, parts=parts)


def assert_same_trace(instance, objective, iterations):
    fast = [
        (r.moves.costs.tolist(), r.chosen, r.rows.options.tolist(), r.evaluations)
        for r in ipps.trace(instance, "tabu", objective, 3, max_iterations=iterations)
    ]
    assert fast[1:] == list(islice(plain_search(instance, objective, 3), iterations))


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize(
    ("factor", "width"), [(1, np.int16), (1.237, np.int32), (9_999_991, np.int64)]
)
def test_whole_runs_agree_with_transport_dates_decimals_and_wide_times(objective, factor, width):
    instance = stretched(ipps.generate(3, seed=2, **DATED), factor)
    data = scaled(instance)
    assert integer_types(data, data.goal(Objective(objective)))[0] is width
    assert_same_trace(instance, objective, None)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_runs_agree_past_one_row_of_lanes(objective):
    drawn = ipps.generate(parts=30, operations=ROW + 4, flexibility=1, seed=5, **DATED)
    machines = [*drawn.machines, ipps.Machine("Spare")]
    parts = [
        replace(
            part, operations=[replace(o, times={**o.times, "Spare": 3}) for o in part.operations]
        )
        for part in drawn.parts
    ]
    instance = replace(drawn, machines=machines, parts=parts)
    assert_same_trace(instance, objective, 1)


@pytest.mark.parametrize("total", [2**15 - 1, 2**15, 2**31 - 1, 2**31])
def test_a_makespan_at_the_edge_of_an_integer_type_is_exact(total):
    times = [total // 3, total // 3, total - 2 * (total // 3)]
    operations = [ipps.Operation(f"O{i}", {"A": t, "B": t}) for i, t in enumerate(times)]
    machines = [ipps.Machine("A"), ipps.Machine("B")]
    instance = ipps.Instance("edge", machines, [ipps.Part("P", operations)])
    values = {c.value for record in ipps.trace(instance, inner=(1, 0)) for c in record.candidates}
    assert values == {total}
