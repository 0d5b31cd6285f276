"""The checker of the shipped benchmark schedules, and those schedules where their files are."""

import json

import pytest

from benchmarks import check_records
from tests.support import SHARED, needs_shared

SHOP = "2 2\n2 1 1 3 2 1 4 2 2\n1 1 1 2\n"
RECORD = {"makespan": 5, "machines": [1, 2, 1], "starts": [0, 3, 3]}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, "feasible, makespan 5"),
        ({"starts": [0, 2, 3]}, "operation 2 of job 1 starts before 3"),
        ({"starts": [0, 3, 2]}, "machine 1 does two operations at 2"),
        ({"machines": [2, 2, 1]}, "cannot use machine 2"),
        ({"machines": [1, 2]}, "one machine and one start for each operation"),
        ({"makespan": 4}, "its makespan is 5, not 4"),
    ],
)
def test_the_checker_names_what_is_broken(change, words, tmp_path, capsys):
    (tmp_path / "shop.fjs").write_text(SHOP)
    (tmp_path / "shop.json").write_text(json.dumps(RECORD | change))
    assert check_records.main(tmp_path, tmp_path) == bool(change)
    assert words in capsys.readouterr().out


@needs_shared
def test_the_shipped_records_hold():
    assert check_records.main(SHARED / "open-instances") == 0
