"""Benchmark files with alternatives, set-ups and assemblies."""

from itertools import product

import pytest
from hypothesis import given

import ipps
from ipps import InputError
from ipps.formats import files
from ipps.formats.library import list_library
from ipps.model.bounds import lower_bound
from tests.exhaustive import ancestors, operation_sets
from tests.formats.support import noted, outline, read, refusal
from tests.support import SHARED, extended_instances, needs_shared

NETWORK = """1 2 9
out
0 (4,1) 6
1 2
2 7
3 7
4 (3,5)
5 7
6 8
7 8
in
7 (2,3,5)
info
0 start
1 1 1 1
2 2 1 2 2 3
3 1 2 3
4 supernode
5 1 1 5
6 1 2 6
7 1 1 7
8 end
"""
JOBS = "2 2 1.3\n2 1 1 5 1 2 6\n1 2 1 7 2 8\n"
ARCS = "5 4 1\n0 1\n1 3\n2 3\n3 4\n" + "1 0 2\n" * 5


def test_a_node_belongs_to_the_ways_that_every_path_to_it_takes():
    instance = read(NETWORK)
    assert {op.name: (list(op.when.values()), set(op.after)) for _, op in instance.operations} == {
        "O1": (["via 1"], set()),
        "O2": (["via 1"], {"O1"}),
        "O3": (["via 4", "via 3"], set()),
        "O5": (["via 4", "via 5"], set()),
        "O6": ([], set()),
        "O7": ([], {"O2", "O3", "O5"}),
    }
    assert not instance.notes


def test_a_branch_without_work_stays_a_way():
    instance = read("1 1 4\nout\n0 (1,2)\n1 2\n2 3\ninfo\n0 start\n1 1 1 4\n2 1 1 5\n3 end\n")
    assert outline(instance) == ["P1/Skip 0-2 M1:0", "P1/O1 M1:4", "P1/O2 M1:5 <Skip 0-2 <O1"]
    assert instance.total_min_time == 5


def test_matrices_over_the_jobs_are_set_ups_between_parts():
    instance = read(JOBS + "\n0 1\n2 0\n\nMachine 2\n9 0\n3.5 0\n")
    assert [dict(machine.setups) for machine in instance.machines] == [
        {"P1": {"P2": 1}, "P2": {"P1": 2}},
        {"P1": {"P1": 9}, "P2": {"P1": 3.5}},
    ]


def test_matrices_over_the_operations_make_each_its_own_family():
    rows = "x x 1\nx x x\n2 x x\nx x x\nx x 3\nx 4 x\n".replace("x", "1000000")
    instance = read(JOBS + rows)
    assert instance.families == ("P1.O1", "P1.O2", "P2.O1")
    assert dict(instance.machines[1].setups) == {"P1.O2": {"P2.O1": 3}, "P2.O1": {"P1.O2": 4}}
    assert noted(read(JOBS + rows.replace(" 4 ", " 1000000 ")), "a pair that can occur")


def test_as_an_assembly_the_branches_of_an_arc_list_are_parts():
    assert noted(read(ARCS), "--layout assembly")
    parts = read(ARCS, layout="assembly").parts
    assert [([op.name for op in part.operations], part.needs) for part in parts] == [
        (["O0", "O1"], ()),
        (["O2"], ()),
        (["O3", "O4"], ("P1", "P2")),
    ]
    assert "cycle: O0 → O1 → O0" in refusal(ARCS.replace("1 3", "1 0"), layout="assembly")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (NETWORK.replace("(3,5)", "(3) 5"), "line 7: the choice '(3)' needs at least two ways"),
        (NETWORK.replace("2 7\n", "2 1 7\n"), "the nodes of part P1 form a cycle"),
        (NETWORK.replace("6 8", "6 9"), "line 9: node 9 is not listed under info"),
        (NETWORK.replace(") 6", ")"), "line 20: no start leads to node 6"),
        (NETWORK.replace("8 end", "7 end"), "line 22: node 7 is also on line 21"),
        (NETWORK.replace("1 2 9", "2 2 9"), "line 1: it announces 2 parts, but info lists 1"),
        (JOBS + "0 1\n2 0\n0 1\n", "line 6: each of the 2 machines needs a set-up matrix"),
        (JOBS + "0 1\n2 0\n0 1 1\n2 0\n", "line 6: a row of M2's set-up matrix needs 2 numbers"),
        (JOBS + "0 1\n2 0\n0 -1\n2 0\n", "line 6: a set-up time of M2 is negative"),
        (JOBS + "0 1 2 3\n" * 8, "line 4: each of the 2 machines needs a set-up matrix"),
    ],
)
def test_a_broken_file_is_refused_by_line(content, message):
    assert message in refusal(content)


def plans(part):
    """Each set of operations that may be done, with its order, by the operations' positions."""
    place = {op.name: position for position, op in enumerate(part.operations)}
    return {
        frozenset(
            (place[name], frozenset(map(place.get, ancestors(part, name) & set(names))))
            for name in names
        )
        for names in operation_sets(part)
    }


@given(extended_instances(max_operations=7))
def test_an_ipps_file_keeps_the_plans_or_says_that_it_does_not(instance):
    stricter = any("stricter" in lost for lost in files.losses(instance, "ipps"))
    try:
        back = read(files.to_bytes(instance, "ipps"))
    except InputError:
        assert stricter
        return
    assert (list(map(plans, back.parts)) != list(map(plans, instance.parts))) == stricter
    assert back.total_min_time == instance.total_min_time


@given(extended_instances())
def test_an_fjs_file_keeps_the_set_ups_and_says_what_it_loses(instance):
    back, lost = read(files.to_bytes(instance, "fjs"), "a.fjs"), str(files.losses(instance, "fjs"))
    assert ("ways" in lost, "assemblies" in lost) == (bool(instance.choices), instance.has_needs)
    if not instance.choices:
        for own, other in zip(instance.machines, back.machines, strict=True):
            times = (
                sorted(machine.setup_between(*pair) for pair in product(shop.families, repeat=2))
                for machine, shop in ((own, instance), (other, back))
            )
            assert next(times) == next(times)


@needs_shared
@pytest.mark.parametrize("folder", ["alternatives", "setups", "assemblies"])
def test_the_public_instances_open_without_a_warning(folder):
    for entry in list_library(SHARED / "wider" / folder).entries[::4]:
        instance = ipps.read(entry.path, layout="assembly" if folder == "assemblies" else None)
        assert instance.is_wider
        assert not noted(instance, "Warning")
        assert lower_bound(instance) <= entry.best_known
