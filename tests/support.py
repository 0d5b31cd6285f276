"""What several test modules share: where the files are, and random instances."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import strategies as st

from ipps import Cycle, Instance, Machine, Operation, Part, Resource

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases"
SHARED = ROOT.parent / "shared"
OBJECTIVES = ("makespan", "flow-time", "tardiness")

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference folder is absent")


def known_optima(folder=CASES, objectives=OBJECTIVES):
    """(case, objective, optimum to four decimals) for every file in the folder."""
    rows = csv.DictReader((folder / "optima.csv").read_text().splitlines())
    return [(row["instance"], name, float(row[name])) for row in rows for name in objectives]


def extended_optima():
    """The same for `cases/wider`; a case is a path from `cases`, without its extension."""
    rows = csv.DictReader((CASES / "wider" / "optima.csv").read_text().splitlines())
    cases = [(f"wider/{row['file'].removesuffix('.json')}", row) for row in rows]
    return [(case, name, float(row[name])) for case, row in cases for name in OBJECTIVES]


WHOLE_TIMES = st.integers(0, 9)
FRACTIONAL_TIMES = st.integers(0, 9000).map(lambda thousandths: thousandths / 1000)
HUGE_TIMES = st.integers(0, 10**9)


@st.composite
def instances(draw, max_parts=3, max_operations=3, times=None):
    """Small instances with networks, transport, dates, weights and zero times."""
    if times is None:
        times = draw(st.sampled_from([WHOLE_TIMES, WHOLE_TIMES, FRACTIONAL_TIMES, HUGE_TIMES]))
    machines = [
        Machine(f"X{number}", True, draw(times)) if external else Machine(f"M{number}")
        for number, external in enumerate(draw(st.lists(st.booleans(), min_size=1, max_size=4)))
    ]
    eligible = st.dictionaries(st.sampled_from([m.name for m in machines]), times, min_size=1)
    weights = st.sampled_from([0, 1, 2, 0.5])
    parts = []
    for number in range(draw(st.integers(1, max_parts))):
        operations = []
        for step in range(draw(st.integers(1, max_operations))):
            after = [operation.name for operation in operations if draw(st.booleans())]
            operations.append(Operation(f"O{step}", draw(eligible), after))
        dates = draw(times), draw(st.none() | times)
        shuffled = draw(st.permutations(operations))
        parts.append(Part(f"P{number}", shuffled, *dates, draw(weights), draw(weights)))
    return Instance("random", machines, parts)


@st.composite
def _whens(draw, count, around, prefix):
    """A `when` for each of `count` operations inside the ways `around`; choices nest."""
    whens = []
    while len(whens) < count:
        size = draw(st.integers(1, count - len(whens)))
        if size == 1:
            whens.append(around)
            continue
        choice = f"{prefix}{len(whens)}"
        cuts = sorted(draw(st.sets(st.integers(1, size - 1), min_size=1, max_size=2)))
        for way, low, high in zip("abc", [0, *cuts], [*cuts, size], strict=False):
            whens += draw(_whens(high - low, {choice: way} | around, choice + way))
    return whens


@st.composite
def extended_instances(
    draw, max_parts=3, max_operations=3, times=WHOLE_TIMES, ways=True, setups=True, needs=True
):
    """`instances` with nested choices, set-ups that obey no triangle inequality, and needs."""
    drawn = draw(instances(max_parts, max_operations, times))
    parts = []
    for part in drawn.parts:
        operations = part.operations
        if ways:
            whens = draw(_whens(len(operations), {}, "c"))
            operations = [replace(o, when=w) for o, w in zip(operations, whens, strict=True)]
        if setups:
            family = st.sampled_from([None, "red", "blue"])
            operations = [replace(o, family=draw(family)) for o in operations]
        needed = [other.name for other in parts if needs and draw(st.integers(0, 2)) == 2]
        parts.append(replace(part, operations=operations, needs=needed))
    machines = drawn.machines
    if setups:
        families = st.sampled_from(sorted({p.family_of(o) for p in parts for o in p.operations}))
        tables = st.dictionaries(families, st.dictionaries(families, times, max_size=3), max_size=3)
        machines = [replace(m, setup=draw(times), setups=draw(tables)) for m in machines]
    return Instance("random", machines, draw(st.permutations(parts)))


@st.composite
def limited_instances(draw, max_parts=3, max_operations=3, times=WHOLE_TIMES):
    """`extended_instances` with down time, resources, any travel times, and overdue parts."""
    extras = {name: draw(st.booleans()) for name in ("ways", "setups", "needs")}
    drawn = draw(extended_instances(max_parts, max_operations, times, **extras))

    def windows(last, most):
        spans = st.tuples(st.integers(0, last), st.integers(1, 3))
        return [(start, start + length) for start, length in draw(st.lists(spans, max_size=most))]

    machines = []
    for machine in drawn.machines:
        others = {other.name: draw(times) for other in drawn.machines if other is not machine}
        pauses, cycle = draw(st.booleans()), None
        if draw(st.booleans()):
            # Turned round its cycle, the shift that holds the longest time may run over the end.
            length, turn = (
                9 + draw(st.integers(1, 3) if pauses else st.just(9)),
                draw(st.integers(0, 9)),
            )
            ticks = {(t + turn) % length for window in windows(6, 2) for t in range(*window)}
            cycle = Cycle(length, [(tick, tick + 1) for tick in sorted(ticks)])
        limits = {"down": windows(25, 3), "cycle": cycle, "pauses": pauses, "travel": others}
        machines.append(replace(machine, **limits))
    resources = [Resource("Jig"), Resource("Crew", 3)]
    uses = st.fixed_dictionaries({}, optional={"Jig": st.just(1), "Crew": st.integers(1, 3)})
    parts = [
        replace(
            part,
            operations=[replace(operation, uses=draw(uses)) for operation in part.operations],
            due=draw(st.sampled_from([part.due, part.due, -2])),
        )
        for part in drawn.parts
    ]
    return Instance("random", machines, parts, resources=resources)
