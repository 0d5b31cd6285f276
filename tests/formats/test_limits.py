from functools import partial

import pytest

from tests.formats.shapes import JOB_SHOPS
from tests.formats.support import HEADER, read, refusal, workbook

BILLION = 10**9
OPERATIONS, MACHINES = "limit of 10,000 operations", "limit of 500 machines"


def table(operations, machines=1, part="P"):
    rows = (f"{part},{o},M{m},1\n" for o in range(operations) for m in range(machines))
    return HEADER + "".join(rows)


PAST_THE_LIMITS = {
    "jobs": (lambda: f"{BILLION} 5\n1 1 1 5\n", OPERATIONS),
    "machines": (lambda: f"1 {BILLION}\n1 1 1 5\n", MACHINES),
    "operations of a job": (lambda: f"1 5\n{BILLION} 1 1 5\n", OPERATIONS),
    "machines of an operation": (lambda: f"1 5\n1 {BILLION} 1 5\n", MACHINES),
    "Taillard": (lambda: "5000 400 1 1 0 0\nTimes\n1 2\n", OPERATIONS),
    "arcs": (lambda: f"2 {BILLION} 1\n0 1\n1 0 5\n1 0 5\n", "the file has fewer lines"),
    "bytes": (lambda: b"1 " * 5_000_001, "limit of 10 MB"),
    "rows": (lambda: table(10_001), OPERATIONS),
    "rows of a large file": (lambda: table(10_001, 3), f"the table is past the {OPERATIONS}"),
    "machines in rows": (lambda: table(1, 501), MACHINES),
    "machines in columns": (lambda: workbook([["job", "op", *range(501)], [1] * 503]), MACHINES),
    "JSON operations": (lambda: "{" + '"times": {},' * 10_001, OPERATIONS),
    "JSON lists": (lambda: "[" + "[]," * 300_000, "limit of 200,000 lists"),
    **{
        shape: (partial(JOB_SHOPS[shape], [[(1, 5), (2, 5)]] * 5001), OPERATIONS)
        for shape in ("OR-Library", "Taillard", "MiniZinc", "route lines", "JSON, nested", "LEKIN")
    },
    "a matrix": (lambda: "Times\n" + "5 6 7 8\n" * 40_000, OPERATIONS),
    "name": (lambda: table(1, part="x" * 201), "limit of 200 characters"),
}


@pytest.mark.parametrize("kind", PAST_THE_LIMITS)
def test_input_past_a_limit_is_refused_by_name(kind):
    make, message = PAST_THE_LIMITS[kind]
    assert message in refusal(make())


def test_input_at_the_limits_is_read():
    assert read(table(10_000, part="A part with a long name") + HEADER + "Total,9,,1").tor == 10_000
    assert len(read(table(1, 500)).machines) == 500
    assert read(f"1 1\n1 1 1 {BILLION}\n").total_min_time == BILLION
