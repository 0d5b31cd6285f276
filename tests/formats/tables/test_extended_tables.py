"""Ways, set-ups and assemblies in tables."""

from dataclasses import replace
from graphlib import TopologicalSorter
from itertools import pairwise

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from ipps.formats import files
from ipps.formats.opening.names import name_key
from ipps.model.choices import network, selections
from tests.formats.support import noted, offered, read, read_files, refusal, sheets
from tests.formats.test_properties import NAMES
from tests.support import extended_instances

CART = (
    "part,operation,machine,time,family/Frame,Paint,Booth,2,black/"
    "Lid,Paint,Booth,1,white/Lid,Cut,Saw,1"
)
CSV = CART.replace("/", "\n") + "\n"


def plans(content):
    [part] = read(content).parts
    return [network(part, picked) for picked in selections(part)]


@pytest.mark.parametrize(
    "rows",
    [
        "A,,Cut,M,1/A,old,Mill,M,1/A,old,File,M,1/A,new,Burn,M,1/A,,Pack,M,1",
        "A,all,Cut,M,1/A,old,Mill,M,1/A,new,Burn,M,1/A,old,File,M,1/A,-,Pack,M,1",
    ],
)
def test_operations_without_a_route_are_on_every_route(rows):
    found = plans("job,plan,operation,machine,time\n" + rows.replace("/", "\n"))
    orders = [list(TopologicalSorter(plan).static_order()) for plan in found]
    assert orders == [["Cut", "Mill", "File", "Pack"], ["Cut", "Burn", "Pack"]]
    assert all(
        a in plan[b] for plan, order in zip(found, orders, strict=True) for a, b in pairwise(order)
    )


@pytest.mark.parametrize(
    "content",
    [
        "job,route,op,machine,time\nA,1,1,M,1\nA,1,2,M,1\nA,2,1,M,1\nA,2,2,M,1",
        "job,route,op,machine,time\nA,1,1,M,1\n,,2,M,1\n,2,1,M,1\n,,2,M,1",
        "job,route,op,machine,time,after\nA,1,1,M,1,\nA,2,1,M,1,\nA,1,2,M,1,1\nA,2,2,M,1,1",
        "job,route,op,M1,M2\nA,1;2,1,1,\nA,1,2,1,\nA,2,2,,1",
    ],
)
def test_a_route_column_means_whole_routes(content):
    assert plans(content) == [
        {f"1 (route {r})": [], f"2 (route {r})": [f"1 (route {r})"]} for r in "12"
    ]


def test_a_lone_route_is_no_choice_and_one_that_counts_rows_is_a_question():
    assert not read("job,routing_id,op,machine,time\nA,7,1,M,1\nA,7,2,M,1\nB,8,1,M,1").choices
    assert offered("job,route,machine,time\nA,1,M,1\nA,2,N,1") == [
        "--column step=route",
        "--column route=route",
    ]


def test_ways_nest_in_a_when_column():
    rows = [
        "Saw,M,1,cut: hand",
        "Saw,N,2,",
        "File,M,1,cut: hand; edge: file",
        'Grind,M,1,"cut = hand, edge = grind"',
        "Burn,M,1,cut: laser",
    ]
    content = "job,op,machine,time,when\n" + "\n".join(f"A,{row}" for row in rows)
    assert plans(content) == [
        {"Saw": [], "File": ["Saw"]},
        {"Saw": [], "Grind": ["Saw"]},
        {"Burn": []},
    ]
    assert "line 6, column E: 'laser' is not a choice" in refusal(
        content.replace("cut: laser", "laser")
    )
    assert "part A: the choice cut has only one way" in refusal(content.replace("laser", "hand"))


FROM_TO = {
    "a list below": CSV + "\nmachine,from,to,setup\nBooth,black,white,5\n,white,black,1\n",
    "a matrix below": CSV + "\nSet-up times of Booth\n,black,white\nblack,,5\nwhite,1,-\n",
    "a list on a sheet": sheets(
        Changes="Machine,From family,To family,Time/Booth,Black,white,5/Booth,white,black,1",
        Plan=CART,
    ),
    "the machine in the corner": sheets(Plan=CART, Setups="Booth,black,white/black,,5/white,1"),
    "the machine in the title": sheets(
        Plan=CART, Setup_Booth="from \\ to,black,white/black,,5/white,1"
    ),
    "a column of machines": sheets(
        Plan=CART, Setups="Machine,From,black,white/Booth,black,,5/,white,1"
    ),
    "a matrix for each": sheets(
        Plan=CART, Setups="Saw,Lid/Lid,-//Booth,black,white/black,,5/white,1"
    ),
}


@pytest.mark.parametrize("kind", FROM_TO)
def test_a_from_to_table_gives_a_machine_its_set_ups(kind):
    instance = read(FROM_TO[kind])
    assert [dict(m.setups) for m in instance.machines] == [
        {"black": {"white": 5}, "white": {"black": 1}},
        {},
    ]
    assert not noted(instance, "Warning")


def test_set_ups_may_be_a_second_file_and_hold_on_every_machine():
    instance = read_files(plan_csv=CSV, setups_csv="from;to;time\nblak;white;2,5\n")
    assert [machine.setup_between("blak", "white") for machine in instance.machines] == [2.5, 2.5]
    assert noted(instance, "the family blak, which no operation has")


def test_machines_and_parts_may_have_sheets_of_their_own():
    book = sheets(
        Parts="part,due,needs/Frame,9,Lid", Plan=CART, Machines="machine,set-up time/Booth,2"
    )
    instance = read(book)
    assert (instance.parts[0].due, instance.parts[0].needs, instance.machines[0].setup) == (
        9,
        ("Lid",),
        2,
    )


def test_set_up_times_that_differ_on_one_machine_are_left_out_by_name():
    content = "job,op,machine,time,setup\nA,1,M,1,2\nB,1,M,1,3\n"
    assert not read(content).has_setups
    assert noted(read(content), "Warning: the column 'setup' is not used")
    assert "line 3, column E: the set-up time is 3 here" in refusal(content, columns={"setup": "E"})


NEEDS = "job,op,machine,time,needs\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (NEEDS + "A,1,M,1,\nB,1,M,1,A; Z\n", "line 3, column E: it needs 'Z', which is not a part"),
        (NEEDS + "A,1,M,1,B\nB,1,M,1,A\n", "circle: A needs B needs A"),
        (CSV + "Lid,Cut,Mill,1,red\nLid,Cut,Drill,1,blue", "line 6, column E: the family is blue"),
        (
            CSV + "\nmachine,from,to,time\nOven,a,b,1",
            "line 7, column A: there is no machine 'Oven'",
        ),
        (CSV + "\nfrom,to,time\na,b,-1", "line 7, column C: the set-up time is negative"),
        (
            CSV + "\nfrom/to,a,b\na,0,1\nb,1",
            "line 8: the matrix has 2 columns, but this row has 1",
        ),
        (
            sheets(Plan=CART, Setups="Booth,a,b,c/a,0,1,1/b,1,0,1"),
            "sheet Setups, row 1: a from-to matrix is square",
        ),
    ],
    ids=range(7),
)
def test_a_fault_is_named_with_its_place(content, message):
    assert message in refusal(content)


@st.composite
def with_awkward_labels(draw):
    instance = draw(extended_instances())
    old = {*instance.families, *(part.name for part in instance.parts), "red", "blue"}
    old |= {name for choice in instance.choices for name in (choice.name, *choice.ways)}
    names = draw(st.lists(NAMES, min_size=len(old), max_size=len(old), unique_by=name_key))
    new = dict(zip(sorted(old), names, strict=True))

    def operation(op):
        return replace(
            op, when={new[c]: new[w] for c, w in op.when.items()}, family=new.get(op.family)
        )

    def table(machine):
        return {new[a]: {new[b]: t for b, t in row.items()} for a, row in machine.setups.items()}

    parts = [
        replace(
            p,
            name=new[p.name],
            operations=map(operation, p.operations),
            needs=map(new.get, p.needs),
        )
        for p in instance.parts
    ]
    return replace(
        instance, parts=parts, machines=[replace(m, setups=table(m)) for m in instance.machines]
    )


@pytest.mark.parametrize("format_name", ["csv", "xlsx"])
@given(instance=with_awkward_labels())
def test_a_wider_instance_comes_back_as_it_was_written(format_name, instance):
    assume(not files.losses(instance, format_name))
    assert read(files.to_bytes(instance, format_name), instance.name) == instance
