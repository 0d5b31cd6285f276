"""Matrices of times and machines, wherever they stand."""

import json

import pytest

from tests.formats.support import noted, offered, outline, read, read_files, refusal, routes, sheets

SHOP = "2:14 1:22 3:9 / 3:17 2:5 1:31"
T, M, M0 = "14 22 9\n17 5 31\n", "2 1 3\n3 2 1\n", "1 0 2\n2 1 0\n"
PAIRS = "1 14 0 22 2 9\n2 17 1 5 0 31\n"
TIMES, MACHINES = [[14, 22, 9], [17, 5, 31]], [[1, 0, 2], [2, 1, 0]]
TUPLES = "[[(1, 14), (0, 22), (2, 9)], [(2, 17), (1, 5), (0, 31)]]"
SEEDS = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n"
TAILLARD = f"{SEEDS} 2 3 840612802 398197754 80 70\nTimes\n{T}Machines\n{M}"
TIME_SHEET, ORDER_SHEET = "Job,O1,O2,O3/J1,14,22,9/J2,17,5,31", "Job,O1,O2,O3/J1,2,1,3/J2,3,2,1"

SAME_SHOP = {
    "machines first": f"2 3\n{M}{T}",
    "job by job": "2 3\n\n1 0 2\n14 22 9\n\n2 1 0\n17 5 31\n\n0 2 3\n2 0 1\n3 1 0\n",
    "job by job, labelled": (
        "Job 1\nMachines: 2 1 3\nTimes: 14 22 9\nJob 2\nMachines: 3 2 1\nTimes: 17 5 31"
    ),
    "no counts": f"{T}\n{M}",
    "no counts and no gap": T + M,
    "counts on two lines": f"2\n3\n{T}{M}",
    "counts under their names": f"Number of machines\n3\nNumber of jobs\n2\n{T}{M}",
    "counts in a sentence": f"An instance with 2 jobs and 3 machines\nDurations\n{T}Order\n{M}",
    "counts after colons": f"jobs: 2\nmachines: 3\n\n{T}\n{M}",
    "counts the other way round": f"3 2\n{T}{M}",
    "labels in comments": f"2 3\n% machine order\n{M0}% processing times\n{T}",
    "commas": f"2,3\n{T}{M}".replace(" ", ","),
    "semicolons and labels": f"Times;;\n{T};;\nMachines;;\n{M}".replace(" ", ";"),
    "named rows": (
        "Times\nJob 1: 14 22 9\nJob 2: 17 5 31\nRoutes\nJob 1: M2 M1 M3\nJob 2: M3 M2 M1\n"
    ),
    "numbered rows": "2 3\nTimes\n1 14 22 9\n2 17 5 31\nMachines\n1 2 1 3\n2 3 2 1\n",
    "several instances": TAILLARD + TAILLARD.replace("14", "15"),
    "stacked in CSV": f"Times/{TIME_SHEET}//Machines/{ORDER_SHEET}".replace("/", "\n"),
    "stacked without titles": sheets(a=f"{TIME_SHEET}//{ORDER_SHEET}"),
    "side by side": sheets(a="Times,,,,Machines/14,22,9,,2,1,3/17,5,31,,3,2,1"),
    "sheets without telling names": sheets(a=ORDER_SHEET, b=TIME_SHEET),
    "sheets with bare numbers": sheets(Times="14,22,9/17,5,31", Machines="2,1,3/3,2,1"),
    "sheets from pandas": sheets(
        times=",0,1,2/0,14,22,9/1,17,5,31", machines=",0,1,2/0,1,0,2/1,2,1,0"
    ),
    "jobs in another order": sheets(Times=TIME_SHEET, Machines="Job,O1,O2,O3/J2,3,2,1/J1,2,1,3"),
    "machines by name": sheets(Times=TIME_SHEET, Routing="Job,O1,O2,O3/J1,M2,M1,M3/J2,M3,M2,M1"),
    "times by machine": sheets(Times="Job,M1,M2,M3/J1,22,14,9/J2,31,5,17", Sequence=ORDER_SHEET),
    "a column for each job": sheets(
        Times=",J1,J2/O1,14,17/O2,22,5/O3,9,31", Machines=",J1,J2/O1,2,3/O2,1,2/O3,3,1"
    ),
    "MiniZinc rows": "n=2; m=3;\nd = [| 14,22,9 | 17,5,31 |];\nmc = [| 2,1,3\n | 3,2,1 |];",
    "MiniZinc ranges": (
        "dur = array2d(1..2, 0..2, [14,22,9,17,5,31]); mach = array2d(1..2, 0..2, [2,1,3,3,2,1]);"
    ),
    "MiniZinc flat": "n_jobs = 2; % two\nduration = [14,22,9,17,5,31];\nmachine = [2,1,3,3,2,1];",
    "MiniZinc pairs": "n=2;\nm=3;\njob = [| 1,14, 0,22, 2,9\n | 2,17, 1,5, 0,31 |];",
    "OPL": "nbJobs = 2;\nnbMchs = 3;\nOps = [\n[<1,14>, <0,22>, <2,9>],\n[<2,17>, <1,5>, <0,31>]];",
    "Python": f"jobs_data = {TUPLES}  # task = (machine, time)",
    "Python, no name": TUPLES,
    "Python, a whole program": (
        f"def main(limit=9):\n    data = {TUPLES}\n    ends = [job[-1] for job in data]\n"
        "    machine, duration = task\n    if a < b:\n        spans[j] = Span(start=s, end=e)\n"
    ),
    "OPL, a whole model": (
        "int nbJobs = 2;\nStep plan[Jobs][Steps] = [\n[<1, 14>, <0, 22>, <2, 9>],\n"
        "[<2, 17>, <1, 5>, <0, 31>]];\nminimize max(j in Jobs) endOf(last[j]);"
    ),
    "pairs under two titles": f"# instance small\n# instance from a course\n2 3\n{PAIRS}",
    "numbered pairs in brackets": "2 3\n1 (1,14) (0,22) (2,9)\n2 (2,17) (1,5) (0,31)\n-1",
    "counted pairs in brackets": "3 (14,1) (22,0) (9,2)\n3 (17,2) (5,1) (31,0)\n",
    "a corner for job and operation": sheets(
        Times="Job\\Operation,1,2,3/1,14,22,9/2,17,5,31",
        Routes="Job\\Operation,1,2,3/1,2,1,3/2,3,2,1",
    ),
    "NumPy": f"times = np.array({TIMES})\nmachines = np.array({MACHINES})",
    "JSON keys": json.dumps({"num_jobs": 2, "processingTimes": TIMES, "machineSequence": MACHINES}),
    "JSON, nested": json.dumps(
        {"name": "a", "instance": {"durations": TIMES, "machines": MACHINES}}
    ),
    "JSON pairs": json.dumps({"machines": 3, "jobs": eval(TUPLES)}),
    "JSON pairs by job": json.dumps(dict(zip(["J1", "J2"], eval(TUPLES), strict=True))),
    "JSON, a collection": json.dumps(
        {name: {"duration_matrix": TIMES, "machines_matrix": MACHINES} for name in "ab"}
    ),
    "pairs with comments": (
        "2 3\n# job 1: machine time\n1 14 0 22 2 9\n\n# job 2\n2 17 1 5 0 31 % last"
    ),
    "pairs under a title": (
        f"+++\n instance 5\n Lawrence 2x3 instance (Table 3, instance 1)\n 2 3\n{PAIRS}"
    ),
    "pairs with an optimum": f"2 3 55\n{PAIRS}",
    "pairs after their count": "2 3\n3 1 14 0 22 2 9\n3 2 17 1 5 0 31\n",
    "pairs, time first": "2 3\n14 1 22 0 9 2\n17 2 5 1 31 0\n",
    "pairs in a sheet": sheets(a="2,3/" + PAIRS.strip().replace(" ", ",").replace("\n", "/")),
    "pairs in named rows": "J1 1 14 0 22 2 9\nJ2 2 17 1 5 0 31\n",
}


@pytest.mark.parametrize("kind", SAME_SHOP)
def test_every_arrangement_gives_the_same_shop(kind):
    instance = read(SAME_SHOP[kind])
    assert routes(instance) == SHOP
    assert all(op.after for part in instance.parts for op in part.operations[1:])


def test_the_two_matrices_may_be_two_files():
    assert routes(read_files(order_csv=M.replace(" ", ","), times_txt=T)) == SHOP
    assert routes(read_files(a_csv="0,1,2\n14,22,9\n17,5,31", b_csv="0,1,2\n1,0,2\n2,1,0")) == SHOP
    with pytest.raises(ValueError, match=r"times\.txt, line 2: a time is negative"):
        read_files(machines_txt=M, times_txt=T.replace("17", "-7"))


@pytest.mark.parametrize(
    "content",
    [
        "2 3\nTimes\n14 22\n17 5 31\nMachines\n2 1\n3 2 1\n",
        "2 3\n14 22 0\n17 5 31\n2 1 0\n3 2 1\n",
        "2 3\n1 14 0 22\n2 17 1 5 0 31\n",
        "2 3\n1 14 0 22 -1 -1\n2 17 1 5 0 31\n",
        sheets(Times="Job,O1,O2,O3/J1,14,22/J2,17,5,31", Machines="Job,O1,O2,O3/J1,2,1,-/J2,3,2,1"),
        '{"duration_matrix": [[14, 22], [17, 5, 31]], "machines_matrix": [[1, 0], [2, 1, 0]]}',
    ],
    ids=range(6),
)
def test_a_short_job_may_be_ragged_or_padded(content):
    assert routes(read(content)) == "2:14 1:22 / 3:17 2:5 1:31"


@pytest.mark.parametrize(
    "content",
    [
        '{"duration_matrix": [[4, [5]], [6]], "machines_matrix": [[[0, 1], [1]], [0]]}',
        '{"n": 2, "m": 2, "times": [[[4, 4], [0, 5]], [[6, 0]]]}',
        "times = [[[4, 4], [9999, 5]], [[6, 9999]]]\nn_jobs = 2\nn_machines = 2",
        "jobs = [[[(4, 0), (4, 1)], [(5, 1)]], [[(6, 0)]]]",
        "no_jobs = 2; tasks = [1..2, 3..3]; optts = [1..2, 3..3, 4..4];\n"
        "optt_mach = [1, 2, 2, 1]; optt_dur = [4, 4, 5, 6];",
    ],
)
def test_an_operation_may_have_several_machines(content):
    assert routes(read(content)) == "1:4|2:4 2:5 / 1:6"


def test_further_blocks_give_dates_and_the_rest_is_named():
    text = read(f"2 3\n{T}{M}Release times: 1 2\nDue dates\n60\n70\nWorkers\n1 2 1\n2 2 1\n")
    book = read(
        sheets(
            Time=TIME_SHEET,
            Machines=ORDER_SHEET,
            More="Job,Priority,Release,Due date/J2,5,2,70/J1,9,1,60",
        )
    )
    for instance in (text, book):
        assert [(part.release, part.due) for part in instance.parts] == [(1, 60), (2, 70)]
    assert noted(text, "'Workers' (from line 11 on) is not used. Tools and workers are read from")
    assert noted(book, "not used: 'Priority'")


FLOW = "1:14 2:22 3:9 / 1:17 2:5 3:31"
ONE_MATRIX = {
    "by job": f"2 3\n{T}",
    "by machine": "2 3\n14 17\n22 5\n9 31\n",
    "no counts": T,
    "typed": "      M1  M2  M3\nJob 1  14  22   9\nJob 2  17   5  31\n",
    "CSV": "Job,Saw,Mill,Drill,Total\nA,14,22,9,45\nB,17,5,31,53\nTotal,31,27,40,98\n",
    "numbered jobs and a date": "job_id;M1;M2;M3;due\n7;14;22;9;50\n8;17;5;31;60\n",
    "numbers for names": sheets(a=",1,2,3/1,14,22,9/2,17,5,31"),
    "a row for each machine": sheets(a=",J1,J2/M1,14,17/M2,22,5/M3,9,31"),
    "machines by name": "Machine,A,B\nSaw,14,17\nMill,22,5\nDrill,9,31\n",
    "MiniZinc": (
        "n_jobs = 2;\nn_machines = 3;\n"
        "job_task_duration = array2d(jobs, tasks, [14,22,9,\n17,5,31]);"
    ),
    "JSON": json.dumps({"processing_times": TIMES}),
    "JSON records": json.dumps({"jobs": [{"times": row} for row in TIMES]}),
    "JSON, a list of instances": json.dumps([{"jobs": 2, "machines": 3, "data": TIMES}] * 2),
    "p for a time": "job,p1,p2,p3\n1,14,22,9\n2,17,5,31\n",
    "under a Spanish comment": f"# Taller pequeño, 3 máquinas\n2 3\n{T}",
    "each job under its number and date": "2\n3\n777\n0\n60\n14 22 9\n1\n70\n17 5 31\n",
    "NumPy's print": "[[14 22  9]\n [17  5 31]]",
}


@pytest.mark.parametrize("kind", ONE_MATRIX)
def test_one_matrix_is_a_flow_shop_or_an_open_shop_as_the_user_says(kind):
    content = ONE_MATRIX[kind]
    assert {"--layout flow-shop", "--layout open-shop"} <= set(offered(content))
    flow, free = read(content, layout="flow-shop"), read(content, layout="open-shop")
    assert routes(flow) == routes(free) == FLOW
    assert [bool(op.after) for _, op in flow.operations] == [False, True, True] * 2
    assert not any(op.after for _, op in free.operations)


def test_the_user_can_say_what_rows_and_columns_are():
    assert routes(read("14 17\n22 5\n9 31", layout="flow-shop", rows="machines")) == FLOW
    by_machine = f"2 3\nProcessing times\n22 14 9\n31 5 17\nRoutes\n{M}"
    assert noted(read(by_machine), "--layout times-by-machine")
    assert routes(read(by_machine, layout="times-by-machine")) == SHOP
    gaps = "2 3\nTimes\n0 14 22\n31 5 17\nMachines\n3 2\n3 2 1\n"
    assert routes(read(gaps)) == "3:22 2:14 / 3:17 2:5 1:31"
    steps = sheets(Times=",M1,M2,M3/J1,3,4,5", Order=",M1,M2,M3/J1,2,3,1")
    assert len(offered(steps)) == 3
    assert routes(read(steps, layout="step-matrix")) == "3:5 1:3 2:4"
    lots = "Job,Batches,M1,M2,M3\nA,4,14,22,9\nB,2,17,5,31\n"
    assert offered(lots, layout="flow-shop")[0] == "--column ignore=Batches"
    assert routes(read(lots, layout="flow-shop", columns={"ignore": "Batches"})) == FLOW
    two = sheets(a="1,2/3,4", b="14,22,9/17,5,31")
    assert routes(read(two, layout="flow-shop", sheet="b")) == FLOW


def test_taillards_open_shops_are_not_taken_for_job_shops():
    content = (
        "number of jobs, number of machines, time seed, machine seed:\n"
        f"2 3 1 1 9 9\nprocessing times :\n{T}machines :\n{M}"
    )
    assert offered(content) == ["--layout open-shop", "--layout taillard"]
    assert outline(read(content, layout="open-shop"))[1] == "P1/O2 M1:22"


def test_a_flow_shop_twice_as_wide_as_high_is_not_taken_for_pairs():
    offers = ["--layout flow-shop", "--layout flow-shop --rows jobs", "--layout open-shop"]
    assert offered("4 2\n14 22 9 8\n17 5 31 7\n") == offers


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"3 3\n{PAIRS}", "line 1: it announces 3 jobs, but there are 2 rows"),
        (f"1 3\n{PAIRS}", "line 3: this is more than the jobs that line 1 announces"),
        (f"2 3\n{PAIRS[:-4]}", "line 3: each operation needs a machine and a time"),
        (f"2 3\n{PAIRS[:-6]}", "line 3: every other job visits each machine, but this last one"),
        (f"2 3\n{T}2 1 3\n", "line 1: it announces 2 jobs, but there are 3 rows"),
        (TAILLARD.replace("3 2 1\n", "3 2 7\n"), "line 8: machine 7 is used"),
        (TAILLARD.replace("17 5 31", "17 5"), "line 5: there is no time for machine 1"),
        (TAILLARD.replace("17 5 31", "17 5 3o"), "line 5: '3o' is not a number"),
        (
            sheets(Times=TIME_SHEET.replace("31", "-3"), Machines=ORDER_SHEET),
            "sheet Times, cell D3: a time",
        ),
        ("d = array2d(1..2, 1..3, [1, 2, 3, 4]);", "its 4 numbers do not fill an array of 2 by 3"),
        ("n = 2;\nd = [| 1, 2 | 3, 4", "line 2: the bracket of d is never closed"),
        ("4 7\n1 2 3\n4 5\n6\n", "it has the counts 4 7 (line 1) and 3 rows of 1 to 3 numbers"),
        (
            f"2 3\n2\n{PAIRS}",
            "line 2: one number stands above the jobs; if it counts factories",
        ),
        ("# A list, nothing more\n4\n9\n7\n", "no known layout fits: it has 3 rows of 1 number"),
        ("machine: 1\ntime: 4\nmachine: 2\ntime: 7\n", "no known layout fits"),
        ("Schedule: EDD\n Time: 1\n Machine: Saw\n  Oper: Hub\n", "a schedule of LEKIN's"),
        ('{"colour": 3}', "it is JSON with the keys 'colour'"),
    ],
    ids=range(17),
)
def test_a_refusal_gives_the_true_cause(content, message):
    assert message in refusal(content)


def test_a_wrong_layout_is_answered_with_the_one_that_fits():
    assert offered(f"2 3\n{PAIRS}", layout="fjs") == ["--layout or-library"]
    assert "this one's differs" in refusal(TAILLARD, layout="flow-shop")
    assert "there is no layout 'flo'" in refusal(TAILLARD, layout="flo")


def test_the_number_above_a_jobs_times_is_its_due_date():
    instance = read(ONE_MATRIX["each job under its number and date"], layout="flow-shop")
    assert [part.due for part in instance.parts] == [60, 70]


def test_an_array_of_small_times_is_not_taken_for_pairs():
    for content in ('{"J1": [1, 4, 2, 2], "J2": [3, 2, 2, 8]}', "n=3; m=2; a=[[1,4],[2,2],[1,9]]"):
        assert "--layout flow-shop" in offered(content)


def test_pairs_may_name_their_machines_or_start_with_a_small_time():
    named = '{"Hub": [["Saw", 2], ["Mill", 1]], "Pin": [["Mill", 1]]}'
    for content in (named, f"jobs = {named}"):
        assert outline(read(content)) == ["Hub/O1 Saw:2", "Hub/O2 Mill:1 <O1", "Pin/O1 Mill:1"]
    assert routes(read("jobs = [[[(2, 0), (1, 1)], [(3, 1)]], [[(4, 0)]]]")) == "1:2|2:1 2:3 / 1:4"


def test_only_the_model_says_what_a_parameter_is_indexed_by():
    content = "param s : 1 2 3 :=\n{}\nparam p : 1 2 3 :=\n{}".format(
        "2 1 3\n3 2 1 ;", "22 14 9\n31 5 17 ;"
    )
    assert offered(content) == ["--layout times-by-machine", "--layout taillard"]
    assert routes(read(content, layout="times-by-machine")) == SHOP


def test_set_up_matrices_after_the_jobs_are_read_or_named():
    content = f"2 3\n{PAIRS}SSD\nM0\n0 4\n5 0\nM1\n0 6\n7 0\nM2\n0 8\n9 0\n"
    assert read(content).machines[1].setups == {"P1": {"P2": 6}, "P2": {"P1": 7}}
    assert noted(read(content[:-4]), "If they are set-up times")
    assert noted(read(SAME_SHOP["job by job"]), "travel times between machines")


def test_any_instance_of_a_text_can_be_chosen():
    named = f"instance a1\n+++\nA 1x1 shop\n1 1\n0 5\n+++\n\ninstance b2\n+++\n2 3\n{PAIRS}"
    assert routes(read(named)) == "1:5"
    assert noted(read(named), "not 'b2'. Each is an instance; choose with --sheet")
    assert routes(read(named, sheet="b2")) == routes(read(named, sheet=2)) == SHOP
    assert "line 12: a time is negative" in refusal(named.replace("17", "-7"), sheet="b2")
    assert routes(read(TAILLARD.replace("14", "15") + TAILLARD, sheet=2)) == SHOP


def test_a_language_that_is_not_read_is_named():
    assert "YAML is not read" in refusal("jobs:\n- machine: 1\n  time: 4\n", "shop.yaml")
