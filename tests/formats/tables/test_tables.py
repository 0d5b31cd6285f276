import pytest

from ipps import Machine
from ipps.formats.tables.table import ColumnsNeeded
from tests.formats.support import HEADER, noted, outline, read, refusal

LINKED = "part,operation,machine,time,after\n"
SAME_SHOP = {
    "long": HEADER + "J,1,M1,3\nJ,1,M2,4\nJ,2,M2,5\n",
    "long, by machine": HEADER + "J,1,M1,3\nJ,2,M2,5\nJ,1,M2,4\n",
    "from pandas": ",job,op,machine,time,after\n0,J,1,M1,3.0,\n1,J,1,M2,4.0,\n2,J,2,M2,5.0,1.0\n",
    "part as a heading": HEADER + "J,,,\n,1,M1,3\n,,M2,4\n,2,M2,5\n",
    "successors": "job,op,machine,time,successors\nJ,1,M1,3,2\nJ,1,M2,4,2\nJ,2,M2,5,\n",
    "lists with commas": 'job,op,machines,times\nJ,1,"M1,M2","3,4"\nJ,2,M2,5\n',
    "lists with slashes": HEADER + "J,1,M1/M2,3/4\nJ,2,M2,5\n",
    "lists from a script": HEADER + "J,1,\"['M1', 'M2']\",\"[3, 4]\"\nJ,2,['M2'],[5]\n",
    "pairs": "Job,Op,Machine 1,Time 1,Machine 2,Time 2\nJ,1,M1,3,M2,4\nJ,2,M2,5,-,-\n",
    "alternative pair": "Job,Op,Machine,Time,Alt machine,Alt time\nJ,1,M1,3,M2,4\nJ,2,M2,5,,\n",
    "wide with blanks": "Job,Op,M1,M2\nJ,1,3,4\nJ,2,,5\n",
    "wide with dashes": "Job,Op,M1,M2\nJ,1,3,4\nJ,2,–,5\n",
    "wide with zeros": "Job,Op,M1,M2\nJ,1,3,4\n,2,0,5\n",
    "wide with totals": "Job,Op,M1,M2,Total\nJ,1,3,4,7\nJ,2,X,5,5\nTotal,3,3,9,12\n",
    "wide with a lot size": "Job,Op,Lot size,M1,M2\nJ,1,50,3,4\nJ,2,50,NA,5\n",
    "wide with units": "Job,Op,M1 (min),M2 (min)\nJ,1,3,4\nJ,2,,5\n",
    "wide with time headers": "Job,Op,Time (M1),Time (M2)\nJ,1,3,4\nJ,2,,5\n",
    "header of two rows": "Job,Operation,Processing time,\n,,M1,M2\nJ,1,3,4\nJ,2,-,5\n",
}


@pytest.mark.parametrize("layout", SAME_SHOP)
def test_every_layout_gives_the_same_shop(layout):
    assert outline(read(SAME_SHOP[layout])) == ["J/1 M1:3 M2:4", "J/2 M2:5 <1"]


def test_pairs_of_columns_without_an_operation_column_are_a_routing():
    instance = read("Job,Machine 1,Time 1,Machine 2,Time 2\nA,Saw,3,Mill,4\nB,Mill,5,,\n")
    assert outline(instance) == ["A/O1 Saw:3", "A/O2 Mill:4 <O1", "B/O1 Mill:5"]
    assert noted(instance, "the part's next operation")


@pytest.mark.parametrize(
    ("names", "order", "rule"),
    [
        ("10 2 1", "1 2 10", "operation number"),
        ("O10 O9", "O9 O10", "operation number"),
        ("Turn Drill2 Cut1", "Turn Drill2 Cut1", "rows"),
    ],
)
def test_without_predecessors_a_part_is_a_chain(names, order, rule):
    instance = read(HEADER + "".join(f"P,{name},M,1\n" for name in names.split()))
    chain = order.split()
    assert [(op.name, op.after) for _, op in instance.operations] == [
        (name, tuple(chain[:place][-1:])) for place, name in enumerate(chain)
    ]
    assert noted(instance, f"in order of {rule}")


def test_a_step_column_orders_the_chain():
    instance = read("part,step,operation,machine,time\nP,20,Drill,M,1\nP,10,Cut,M,2\n")
    assert outline(instance) == ["P/Cut M:2", "P/Drill M:1 <Cut"]


@pytest.mark.parametrize("cell", ["1;0", "1,0", "1, 0", "1 0", "1 and 0", "1+0", "[1, 0]"])
def test_a_cell_lists_predecessors_in_any_usual_way(cell):
    instance = read(f'{LINKED}P,0,M,1,\nP,1,M,1,\nP,2,M,1,"{cell}"\n')
    assert instance.operations[2][1].after == ("1", "0")


def test_dates_weights_and_transport_have_columns():
    instance = read(
        "job,op,machine,time,release date,due date,weight,transport\n"
        "P,1,Saw,3,2,9.5,4,\nP,2,Away,1,,,,2\n"
    )
    [part] = instance.parts
    assert (part.release, part.due, part.tardiness_weight) == (2, 9.5, 4)
    assert instance.machines == (Machine("Saw"), Machine("Away", True, 2))


def test_zero_is_a_time_unless_it_is_how_the_table_says_not_eligible():
    assert outline(read(HEADER + "P,1,M,0\n")) == ["P/1 M:0"]
    marked = read("Job,Op,M1,M2\nA,1,0,4\nB,1,-,5\n")
    assert outline(marked) == ["A/1 M1:0 M2:4", "B/1 M2:5"]
    assert noted(marked, "Warning: 0 was read as a time of zero (line 2, column C)")
    one_blank = read("Job,Op,M1,M2\nA,1,0,4\nB,1,,5\nC,1,2,0\n")
    assert outline(one_blank) == ["A/1 M2:4", "B/1 M2:5", "C/1 M1:2"]
    assert noted(one_blank, "0 was read as not eligible")


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (HEADER + "A,1,M1,3\nB,1,M 1,3\n", "'M1' and 'M 1' look alike"),
        (HEADER + "#REF!,1,M1,3\n", "#REF! was read as a name"),
        ("Job,Op,M1,M2\nA,1,3,9999\n", "9999 was read as a time"),
        ("Job,Op,M1,Transport\nA,1,3,2\n", "the transport column is not used"),
        ("job,op,machine,time (min),due (shifts)\nA,1,M,3,2\n", "'shifts' is no unit"),
        ("job,op,machine,time,due (days)\nA,1,M,3,2\n", "some times are in days"),
    ],
)
def test_a_likely_slip_is_a_warning(content, warning):
    assert any(note.startswith("Warning") and warning in note for note in read(content).notes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER, "no operations under its header"),
        (HEADER + "P,A,M,1\nP,A,M,2\n", "line 3, column D: the time on this machine is 2 here"),
        (LINKED + "P,A,M,1,Z\n", "line 2, column E: 'Z' is not an operation of part P"),
        (LINKED + "P,A,M,1,B\nP,B,M,1,A\n", "part P: its operations form a cycle: A → B → A"),
        (HEADER + "P,A,M1/M2,1/2/3\n", "line 2, column D: there are 3 times for 2 machines"),
        ("job;op;machines;time\nP;A;M1,M2;3,4\n", "'3,4' could be one time or two"),
        ("job,op,machine,time,due\nP,A,M,1,5\nP,B,M,1,6\n", "the due is 6 here but 5 at line 2"),
        ("Job,Op,M1,M2\nP,A,-,-\n", "line 2, column B: it has no time on any machine"),
        ("Job,Op,M1,M2\nP,A,1,\nP,A,,2\n", "line 3, column B: this operation already has a row"),
        ("Job,Op,M1,m1\nP,A,1,2\n", "machine M1 has two columns"),
    ],
)
def test_a_broken_table_is_refused_by_place(content, message):
    assert message in refusal(content)


def test_all_problems_are_named_at_once():
    lines = refusal(LINKED + "P,A,M,x,\nP,B,M,-1,\nQ,A,M,1,B\n").splitlines()
    assert [line[:16] for line in lines] == [
        "line 2, column D",
        "line 3, column D",
        "line 4, column E",
    ]


def test_unknown_headers_are_a_question_that_can_be_answered():
    content = "Kunde;Was;Wo;Dauer\nA;Cut;Saw;2,5\n"
    with pytest.raises(ColumnsNeeded) as caught:
        read(content)
    assert caught.value.missing == ["part", "machine"]
    answers = {"part": "kunde", "operation": "B", "machine": 2}
    assert outline(read(content, columns=answers)) == ["A/Cut Saw:2.5"]
    assert "no column 'Z9'" in refusal(content, columns={"part": "Z9"})
    assert "cannot be both" in refusal(content, columns={"part": 0, "machine": 0})


def test_two_columns_that_claim_one_role_are_a_question():
    content = "Job ID,Job name,Op,Machine,Time\n7,Shaft,1,M,3\n8,Shaft,2,M,4\n"
    assert "'Job ID' and 'Job name' could each be the part column" in refusal(content)
    assert outline(read(content, columns={"part": "Job ID"})) == ["7/1 M:3", "8/2 M:4"]
    assert outline(read(content.replace("8,", "7,"))) == ["Shaft/1 M:3", "Shaft/2 M:4 <1"]


@pytest.mark.parametrize("content", ["A,1,M1,3\nA,2,M2,4\n", "1,1,1,3\n1,2,2,4\n"])
def test_a_table_without_a_header_keeps_its_first_row(content):
    instance = read(content, columns={"part": 0, "operation": 1, "machine": 2, "time": 3})
    assert instance.total_min_time == 7


def test_a_wide_table_may_have_no_operation_column():
    instance = read("Job,M1,M2\nA,3,4\nA,,5\n", columns={"operation": None})
    assert outline(instance) == ["A/O1 M1:3 M2:4", "A/O2 M2:5 <O1"]
