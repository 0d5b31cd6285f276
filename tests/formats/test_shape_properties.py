"""A random shop reads back from every shape, and a damaged file never ends in a traceback."""

import random
import re
from contextlib import suppress

import pytest

from ipps import InputError
from ipps.formats import layouts
from tests.formats.benchmarks.test_extended import NETWORK
from tests.formats.matrices.test_matrices import ONE_MATRIX, SAME_SHOP
from tests.formats.shapes import FLOW_SHOPS, JOB_SHOPS
from tests.formats.support import read
from tests.formats.tables.test_extended_tables import FROM_TO
from tests.formats.tables.test_shapes import SAME_ROUTES
from tests.formats.test_field import FIELD

PIECES = [
    *"\n\n\t  ,;:|=\"'{}[]()<>#%-²۲0019",
    *("", "", "", "-1", "1e999", "9" * 30, "null", "..", "->", "\n\n", "\n1 2\n", "M1", "Job 1"),
    *("Times\n", "Machines\n", "due", "route", "setup", "needs", "1..3", "[]", "{}", "0.5"),
]


def random_jobs(draws, in_order=False):
    """The last job visits every machine, so that the file's counts can be known."""
    count, longest = draws.randint(2, 7), draws.choice([9, 99])
    sizes = [draws.choice([count, draws.randint(1, count)]) for _ in range(draws.randint(1, 6))]
    routes = [draws.sample(range(1, count + 1), size) for size in [*sizes, count]]
    routes = [range(1, count + 1)] * len(routes) if in_order else routes
    return [[(machine, draws.randint(1, longest)) for machine in route] for route in routes]


def jobs_of(instance):
    return [
        [(int(re.sub(r"\D", "", m)), t) for op in part.operations for m, t in op.times.items()]
        for part in instance.parts
    ]


@pytest.mark.parametrize("shape", JOB_SHOPS)
def test_a_job_shop_reads_back(shape):
    for seed in range(8 if "sheet" in shape else 40):
        jobs = random_jobs(random.Random(seed))
        instance = read(JOB_SHOPS[shape](jobs))
        assert jobs_of(instance) == jobs, seed
        assert all(op.after for part in instance.parts for op in part.operations[1:])


@pytest.mark.parametrize("shape", FLOW_SHOPS)
def test_a_flow_shop_reads_back_only_when_asked(shape):
    for seed in range(5 if "sheet" in shape else 40):
        jobs = random_jobs(random.Random(seed), in_order=True)
        data = FLOW_SHOPS[shape](jobs)
        assert jobs_of(read(data, layout="flow-shop")) == jobs, seed
        with pytest.raises(InputError, match="--layout flow-shop"):
            read(data)


def samples():
    written = [write(random_jobs(random.Random(1))) for write in JOB_SHOPS.values()]
    written += [path.read_bytes() for path in sorted(FIELD.iterdir())]
    written += [
        NETWORK,
        *(c for kinds in (SAME_SHOP, ONE_MATRIX, SAME_ROUTES, FROM_TO) for c in kinds.values()),
    ]
    return [c if isinstance(c, str) else c.decode() for c in written if c[:2] != b"PK"]


def damaged(text, draws):
    for _ in range(draws.randint(1, 3)):
        place, lines = draws.randint(0, len(text)), text.split("\n")
        if draws.random() < 0.25:
            lines.insert(draws.randrange(len(lines)), draws.choice(lines))
            del lines[draws.randrange(len(lines))]
            text = "\n".join(lines)
        else:
            text = (
                text[:place] + draws.choice(PIECES) + text[place + draws.choice([0, 1, 4, 999]) :]
            )
    return text


def random_options(draws):
    options = {
        "layout": draws.choice(layouts.NAMES),
        "header_row": draws.randint(0, 3),
        "rows": "machines",
        "repeats": "again",
        "drop_zero_times": True,
        "columns": {
            draws.choice(["ignore", "part", "route", "whole_route", "machine_time"]): draws.randint(
                0, 3
            )
        },
    }
    return {name: value for name, value in options.items() if draws.random() < 0.12}


def test_no_damaged_file_ends_in_a_traceback():
    draws = random.Random(0)
    for text in samples() * 8:
        with suppress(InputError):
            assert read(damaged(text, draws), **random_options(draws)).tor
