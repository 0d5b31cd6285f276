"""Tables whose columns or rows can be taken in more than one way."""

import json

import pytest

from tests.formats.support import (
    HEADER,
    noted,
    offered,
    outline,
    read,
    refusal,
    routes,
    sheets,
    workbook,
)

ROUTES = "2:6 1:4 / 1:3 3:8 2:5"
STEPS = [[(2, 6), (1, 4)], [(1, 3), (3, 8), (2, 5)]]
RECORDS = [[{"machine": m, "duration": t} for m, t in job] for job in STEPS]
SAME_ROUTES = {
    "round brackets": 'Job,Route\nA,"M2(6), M1(4)"\nB,"M1(3), M3(8), M2(5)"',
    "tuples": 'job,operations\nA,"[(2, 6), (1, 4)]"\nB,"[(1, 3), (3, 8), (2, 5)]"',
    "time first": "job;steps\nA;(6,2) (4,1)\nB;(3,1) (8,3) (5,2)",
    "colons and bars": "Job,Routing,Due\nA,M2:6|M1:4,9\nB,M1:3|M3:8|M2:5,20",
    "lines": "# my shop\nJob_1: M2[6] -> M1[4]\nJob 2: M1[3] → M3[8] → M2[5]",
    "lines without names": "M2[6] -> M1[4]\nM1[3] -> M3[8] -> M2[5]",
    "bare arrows": "Job,Route\nA,M2 6 -> M1 4\nB,M1 3 -> M3 8 -> M2 5",
    "a cell for each step": sheets(a="Job,Op 1,Op 2,Op 3/A,M2(6),M1(4)/B,M1(3),M3(8),M2(5)"),
    "two lists": 'Job,Machine sequence,Processing times\nA,"2,1","6,4"\nB,"1,3,2","3,8,5"',
    "two lists with dashes": "Job,Route,Times\nA,M2-M1,6-4\nB,M1-M3-M2,3-8-5",
    "a route beside the times": "Job,Route,M1,M2,M3\nA,M2-M1,4,6,\nB,M1-M3-M2,3,5,8",
    "short pairs": "Job,M1,T1,M2,T2,M3,T3\nA,2,6,1,4,,\nB,1,3,3,8,2,5",
    "pairs by operation": (
        "Job,Op1 Machine,Op1 Time,Op2 Machine,Op2 Time,Op3 Machine,Op3 Time\n"
        "A,2,6,1,4\nB,1,3,3,8,2,5"
    ),
    "ids with a dash": "Operation,Machine,Time\nJ1-1,2,6\nJ1-2,1,4\nJ2-1,1,3\nJ2-2,3,8\nJ2-3,2,5",
    "ids as in papers": ",M1,M2,M3\nO11,-1,6,-\nO12,4,-,-\nO21,3,-,-\nO22,-,-,8\nO23,-,5,-",
    "qualified headers": (
        "JobID,op_seq,AssignedMachine,StdProcessingTime\n"
        "A,2,1,4\nA,1,2,6\nB,1,1,3\nB,2,3,8\nB,3,2,5"
    ),
    "an id and a name": (
        "job_id,job_name,op_id,op_name,machine,time\n1,A,2,Cut,1,4\n"
        "1,A,1,Cut,2,6\n2,B,3,Cut,1,3\n2,B,4,Bore,3,8\n2,B,5,Tap,2,5"
    ),
    "JSON, nested": json.dumps(
        {"jobs": [{"id": n, "operations": job} for n, job in enumerate(RECORDS)]}
    ),
    "JSON, lists": json.dumps({"n": 2, "jobs": RECORDS}),
    "JSON, by name": json.dumps({"jobs": dict(zip("AB", RECORDS, strict=True))}),
    "JSON, pairs": json.dumps([{"job": f"J{n}", "tasks": job} for n, job in enumerate(STEPS)]),
    "JSON, columns": json.dumps(
        {"job": [*"AABBB"], "machine": [2, 1, 1, 3, 2], "time": [6, 4, 3, 8, 5]}
    ),
    "JSON, wide": json.dumps(
        [
            {"job": j, "op": o, f"M{m}": t}
            for j, job in enumerate(STEPS)
            for o, (m, t) in enumerate(job)
        ]
    ).replace('"M2": 6', '"M1": null, "M2": 6'),
}


@pytest.mark.parametrize("kind", SAME_ROUTES)
def test_every_shape_gives_the_same_routes(kind):
    instance = read(SAME_ROUTES[kind])
    assert routes(instance) == ROUTES
    assert all(op.after for part in instance.parts for op in part.operations[1:])


@pytest.mark.parametrize(
    "content",
    [
        "Job,Route\nA,M1[3] | M2[4] -> M2[5]",
        "Job,Op,Options\nA,1,M1:3; M2:4\nA,2,M2:5",
        json.dumps(
            {"jobs": [{"operations": [{"machines": {"M1": 3, "M2": 4}}, {"machines": {"M2": 5}}]}]}
        ),
        json.dumps(
            {
                "jobs": [
                    [
                        [{"machine": 1, "time": 3}, {"machine": 2, "time": 4}],
                        [{"machine": 2, "time": 5}],
                    ]
                ]
            }
        ),
    ],
)
def test_a_cell_or_a_record_may_hold_alternatives(content):
    assert routes(read(content)) == "1:3|2:4 2:5"


ROWS = "A,Cut,{},3,4\nA,Bore,{},5,6\nB,Cut,{},7,8\nB,Bore,{},9,2\n"


@pytest.mark.parametrize("header", ["Job_Type", "Operation Id", "OrderQty", "Workers", "Unit cost"])
def test_a_column_that_tells_of_something_else_is_no_machine(header):
    instance = read(
        f"Job,Op,{header},Lathe,Mill\n" + ROWS.format(1, 2, 2, 4), columns={"operation": "Op"}
    )
    assert [machine.name for machine in instance.machines] == ["Lathe", "Mill"]
    assert noted(instance, f"not used: '{header}'") or noted(instance, f"'{header}' is not used")
    assert noted(instance, "--column uses=") == (header == "Workers")


@pytest.mark.parametrize(
    ("machines", "values"),
    [("M1,M2", (4, 1, 7, 2)), ("Lathe,Mill", (5, 5, 2, 2)), ("Lathe,Mill", (1, 2, 3, 4))],
)
def test_an_unknown_column_of_numbers_is_a_question(machines, values):
    content = f"Job,Op,Zeta,{machines}\n" + ROWS.format(*values)
    assert offered(content) == ["--column ignore=Zeta", "--column machine-time=Zeta"]
    assert len(read(content, columns={"ignore": ["Zeta"]}).machines) == 2
    assert len(read(content, columns={"machine_time": "Zeta"}).machines) == 3


def test_naming_one_column_never_turns_a_long_table_into_a_wide_one():
    for machine in ("Saw", "1"):
        content = f"Kunde,Was,Wo,Lang\nA,Cut,{machine},3\nA,Bore,{machine},4\n"
        answers = {"part": "Kunde", "operation": "Was"}
        assert offered(content, columns=answers)[0] == "--column machine=Wo --column time=Lang"


def test_no_hint_names_a_column_that_cannot_be_the_missing_one():
    with pytest.raises(ValueError, match="recognised as time") as caught:
        read("Job,Task,Sequence,Usable_Machines,Pieces\n0,0,0,[0 1],2\n1,0,0,[0 1],5\n")
    assert (caught.value.missing, caught.value.offers) == ((), ())
    assert "workers" in refusal("job,op,machine,worker,time\nA,1,M,W1,3\nA,1,M,W2,4\n")


def test_an_operation_named_twice_is_asked_about_where_it_may_be_one():
    apart = HEADER + "A,Drill,M1,3\nA,Cut,M2,3\nA,Drill,M3,4\n"
    for content in (
        apart,
        HEADER + "A,Paint,M1,3\nA,Paint,M1,3\n",
        HEADER + "A,OP10,M1,3\nA,OP20,M2,3\nA,OP10,M1,3\n",
    ):
        assert offered(content) == ["--repeats again", "--repeats once"]
    assert outline(read(apart, repeats="once"))[0] == "A/Drill M1:3 M3:4"
    assert outline(read(apart, repeats="again"))[2] == "A/Drill (2) M3:4 <Cut"
    wide = read("Job,Op,M1,M2\nA,Prime,3,4\nA,Sand,,2\nA,Prime,3,\n")
    assert outline(wide)[2] == "A/Prime (2) M1:3 <Sand"


def test_equal_step_numbers_go_in_any_order():
    instance = read("job,op,step,machine,time\nA,a,1,M,1\nA,b,2,M,1\nA,c,2,M,1\nA,d,3,M,1\n")
    assert [op.after for _, op in instance.operations] == [(), ("a",), ("a",), ("b", "c")]


def test_other_questions_lead_to_their_readings():
    lists = 'job,machines,times\nA,"2,1","6,4"\nB,"1,3,2","3,8,5"'
    assert offered(lists) == ["--layout route-table", "--layout long-table"]
    assert routes(read(lists, layout="long-table")) == "2:6|1:4 / 1:3|3:8|2:5"
    assert offered("job,time,due\nA,3,9\nB,4,5\n") == ["--column machine="]
    assert offered("1,1,2,6\n1,2,1,4\n2,1,1,3\n2,2,3,8\n")[0].startswith(
        "--header-row 0 --column part=A"
    )
    assert routes(read("Job,p,d\n1,5,9\n2,4,8", columns={"machine": None})) == "1:5 / 1:4"
    orders = "job,op,order,machine,time\nA,a,77,M,1\nA,b,77,N,2\n"
    assert offered(orders) == ["--column ignore=order", "--column step=order"]
    turned = ",Job 1,,Job 2\n,Machine,Time,Machine,Time\n1,1,5,2,6\n2,2,7,1,8\n"
    assert routes(read(turned)) == "1:5 2:7 / 2:6 1:8"
    assert "like a schedule" in refusal("Task,Start,Finish,Resource\nJ1,0,3,M1\n")
    assert "--layout" not in refusal("instance,lower_bound,best_known\na,3,4\nb,5,6\n")
    ids = "Job,M1,M2\nJ11,3,4\nJ12,,5\nJ21,6,7\n"
    assert offered(ids)[0] == "--column part-operation=Job"
    assert routes(read(ids, columns={"part_operation": "Job"})) == "1:3|2:4 2:5 / 1:6|2:7"
    twenty = ",M1,M2\n" + "".join(f"J{n:02},3,4\n" for n in range(20))
    assert "--layout flow-shop" in offered(twenty)


def test_the_user_can_name_the_sheet_and_the_header_row():
    book = sheets(Old="job,op,machine,time/A,1,M,1", New="job,op,machine,time/B,1,M,2")
    assert outline(read(book, sheet="new")) == outline(read(book, sheet=2)) == ["B/1 M:2"]
    assert "no sheet 'Z'; the file has 'Old' and 'New'" in refusal(book, sheet="Z")
    text = "job,op,machine,time\n" + "\n" * 60 + "part,task,resource,minutes\nB,1,M,2\n"
    assert outline(read(text, header_row=62)) == ["B/1 M:2"]


def test_operations_of_time_zero_can_be_left_out():
    content = HEADER + "A,1,M1,3\nA,2,M2,0\nA,3,M3,4\nB,1,M1,0\n"
    assert noted(read(content), "time 0 still waits for its machine (2 here, first 2 of A)")
    assert outline(read(content, drop_zero_times=True)) == ["A/1 M1:3", "A/3 M3:4 <1"]


def test_a_formula_without_a_result_matters_only_in_a_cell_that_is_used():
    rows = [["Job", "Op", "M1", "M2", "Total"], ["A", 1, 3, 4, "=C2+D2"]]
    assert outline(read(workbook(rows))) == ["A/1 M1:3 M2:4"]
    rows[1][0] = "=Z1"
    assert "cell A2: its formula has no saved result" in refusal(workbook(rows))


@pytest.mark.parametrize(
    "content",
    [
        '{"Hub": [{"machine": "M1", "time": 4}, {"machine": "M2", "time": 5}],'
        ' "Pin": [{"machine": "M2", "time": 6}]}',
        '{"J1": {"O1": {"M1": 4}, "O2": {"M2": 5}}, "J2": {"O1": {"M2": 6}}}',
        '[{"job": 1, "machine": {"name": "M1"}, "time": 4},'
        ' {"job": 1, "machine": {"name": "M2"}, "time": 5},'
        ' {"job": 2, "machine": {"name": "M2"}, "time": 6}]',
        "ID da Tarefa;ID da Máquina;Tempo de Execução\n1;M1;4\n1;M2;5\n2;M2;6\n",
        "Pekerjaan,Operasi,Mesin,Waktu\n1,1,M1,4\n1,2,M2,5\n2,1,M2,6\n",
    ],
    ids=range(5),
)
def test_names_may_be_keys_references_or_in_another_language(content):
    times = [[dict(op.times) for op in part.operations] for part in read(content).parts]
    assert times == [[{"M1": 4}, {"M2": 5}], [{"M2": 6}]]


@pytest.mark.parametrize("header", ["stage", "machine_type"])
def test_a_column_that_parts_share_is_offered_as_their_machines(header):
    content = f"job,{header},time\nA,S1,4\nA,S2,5\nB,S1,6\n"
    assert offered(content) == [f"--column machine={header}", "--column machine="]
    assert routes(read(content, columns={"machine": header})) == "1:4 2:5 / 1:6"


@pytest.mark.parametrize("counts", ["", "2 2\n"])
def test_rows_of_job_machine_and_time_may_stand_between_spaces(counts):
    content = f"{counts}1 2 14\n1 1 22\n2 1 17\n2 2 5\n"
    assert offered(content) == ["--header-row 0 --column part=A --column machine=B --column time=C"]
    instance = read(content, header_row=0, columns={"part": "A", "machine": "B", "time": "C"})
    assert routes(instance) == "2:14 1:22 / 1:17 2:5"
