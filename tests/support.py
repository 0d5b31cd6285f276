"""What several test modules share: where the files are, and random instances."""

import csv
from pathlib import Path

import pytest
from hypothesis import strategies as st

from ipps import Instance, Machine, Operation, Part

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases"
SHARED = ROOT.parent / "shared"
OBJECTIVES = ("makespan", "flow-time", "tardiness")

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference folder is absent")


def known_optima():
    """(case, objective, optimum to four decimals) for every file in `cases`."""
    rows = csv.DictReader((CASES / "optima.csv").read_text().splitlines())
    return [(row["instance"], name, float(row[name])) for row in rows for name in OBJECTIVES]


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
