import json
import threading
from dataclasses import replace

import numpy as np
import pytest

import ipps
from ipps.cli import main
from ipps.search.task import Monitor
from ipps.study.results import read_results
from tests.search.plugins.support import forget_plugins, no_plugins_left  # noqa: F401
from tests.support import CASES

PATH = CASES / "worked-example.json"
SHOP = ipps.read(PATH)
ROWS = ipps.Solution([5, 2, 6, 1, 4, 3], ["M1", "M2", "X1", "M1", "M1", "X1"])
PLUGIN = '''\
import ipps
from beside import TRIES

print("loading")

def sampling(instance, objective, seed):
    """The best of a few random solutions."""
    print("sampling")
    for number in range(TRIES):
        yield ipps.random_solution(instance, seed + number)

def wrong(instance, objective, seed):
    return instance.parts[99]

ipps.register("sampling", sampling)
ipps.register("wrong", wrong)
ipps.register_rule("longest", lambda operation: -operation.time)
'''


def solved(function, instance=SHOP, **options):
    ipps.register("mine", function)
    return ipps.solve(instance, "mine", **options)


@pytest.fixture
def plugin(tmp_path):
    (tmp_path / "beside.py").write_text("TRIES = 5\n")
    (path := tmp_path / "homework.py").write_text(PLUGIN, "utf-8-sig")
    return str(path)


def test_an_answer_is_a_solution_a_schedule_or_a_result():
    schedule = ipps.decode(SHOP, ROWS)
    as_numpy = [replace(e, start=np.int64(e.start), end=np.float32(e.end)) for e in schedule]
    for answer in (ROWS, schedule, as_numpy, solved(lambda *_: ROWS)):
        result = solved(lambda *_, answer=answer: answer, objective="flow-time")
        assert (result.value, result.stop_reason, result.schedule) == (12, "finished", schedule)
        assert {type(entry.start) for entry in result.schedule} == {int}


def test_a_generator_gets_a_curve_keeps_its_best_and_obeys_the_counts():
    def sampling(instance, objective, seed):
        assert (objective, seed) == ("makespan", 4)
        for number in range(40):
            ipps.evaluate(instance, ROWS), ipps.evaluate(instance, ROWS)
            yield ipps.random_solution(instance, number)

    values = [ipps.evaluate(SHOP, ipps.random_solution(SHOP, number)) for number in range(40)]
    result = solved(sampling, seed=4)
    records = sorted({min(values[: end + 1]) for end in range(40)}, reverse=True)
    assert [point.best for point in result.history[:-1]] == records
    assert (result.value, result.iterations, result.evaluations) == (min(values), 40, 80)
    cut = solved(sampling, seed=4, max_iterations=3)
    assert (cut.value, cut.stop_reason) == (min(values[:3]), "iteration-limit")
    cut = solved(sampling, seed=4, max_evaluations=7)
    assert (cut.evaluations, cut.stop_reason) == (7, "evaluation-limit")


def test_an_endless_loop_that_never_yields_again_is_ended():
    ended = threading.Event()

    def endless(*_):
        yield ROWS
        try:
            while True:
                pass
        finally:
            ended.set()

    assert solved(endless, time_limit=0.05).stop_reason == "time-limit"
    assert ended.wait(30)
    monitor = Monitor(lambda _: monitor.stop())
    assert solved(endless, monitor=monitor).stop_reason == "stopped"


def test_a_function_with_no_answer_in_time_is_told_to_yield():
    never = threading.Event()
    with pytest.raises(ipps.InputError, match=r"no solution when the time limit.*yield"):
        solved(lambda *_: never.wait(), time_limit=0)
    never.set()


def infeasible(instance, *_):
    yield ROWS
    yield [
        replace(entry, start=0, end=entry.end - entry.start)
        for entry in ipps.decode(instance, ROWS)
    ]


def silent(*_):
    yield from ()


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda *_: 1 / 0, r"test_plugins.py, line \d+:.*1 / 0.*ZeroDivisionError"),
        (lambda *_: json.loads("{"), r"test_plugins.py, line.*json.loads.*JSONDecodeError"),
        (lambda *_: exit(3), "SystemExit: 3"),
        (lambda *_: None, "must give a Solution.*not None"),
        (lambda *_: replace(ROWS, priorities=[1] * 6), "priorities must be 1 to 6, once each"),
        (lambda i, *_: ipps.evaluate(i, replace(ROWS, machines="ABCDEF")), "evaluate.*run on A"),
        (infeasible, r"wrong answer at.*yield \[.*overlap"),
        (silent, "without yielding"),
    ],
)
def test_a_mistake_shows_the_students_line_or_the_broken_constraint(function, cause):
    with pytest.raises(ipps.InputError, match=f"(?s)The method mine .*{cause}"):
        solved(function)


@pytest.mark.parametrize(
    ("name", "function", "cause"),
    [
        ("tabu", lambda *_: ROWS, "already"),
        ("spt", lambda *_: ROWS, "already"),
        ("<b>", lambda *_: ROWS, "name is a letter"),
        ("mine", ROWS, "must be a function"),
        ("mine", lambda instance: ROWS, r"takes \(instance, objective, seed\)"),
    ],
)
def test_a_bad_registration_is_refused(name, function, cause):
    with pytest.raises(ipps.InputError, match=cause):
        ipps.register(name, function)


def test_a_plugin_file_serves_solve_and_trace(plugin, capsys):
    def output(*words):
        assert main([words[0], str(PATH), "--plugin", plugin, *words[1:]]) == 0
        return capsys.readouterr().out

    assert json.loads(output("solve", "--method=sampling", "--json"))["iterations"] == 5
    by_lpt = output("trace", "--method=dispatching", "--set=rule=lpt").splitlines()
    for words in (["--method=longest"], ["--method=dispatching", "--set=rule=longest"]):
        steps = output("trace", *words).splitlines()
        assert [json.loads(s)["chosen"] for s in steps] == [json.loads(s)["chosen"] for s in by_lpt]
    assert main(["solve", str(PATH), "--plugin", plugin, "--start-rule=longest"]) == 0
    assert "the rule longest" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"x = 1\ndef f(:\n", "bad.py, line 2:\n    def f(:\nSyntaxError"),
        (b"import no_such_thing", "bad.py, line 1"),
        (b"import ipps\nipps.register('tabu', print)", "line 2"),
        (b"x = 1", "adds no method"),
        ("x = 1".encode("utf-16"), "The plugin bad.py failed"),
        (None, "No such file"),
    ],
)
def test_a_bad_plugin_file_is_one_message(content, cause, tmp_path, capsys):
    if content:
        (tmp_path / "bad.py").write_bytes(content)
    assert main(["app", "--plugin", str(tmp_path / "bad.py")]) == 2
    assert cause in capsys.readouterr().err


def test_workers_run_plugins_and_the_results_open_without_them(plugin, tmp_path, capsys):
    ipps.register("from-python", lambda *_: ROWS)
    methods = ["sampling", "wrong", "longest", "from-python"]
    out = tmp_path / "results.jsonl"
    words = ["experiment", str(PATH), "--objectives=makespan", "--starts=1", "--repeats=1"]
    words += ["--workers=1", f"--out={out}", "--plugin", plugin, "--methods", *methods]
    assert main(words) == 1
    sampling, wrong, longest, from_python = read_results(out).runs
    assert sampling.value == ipps.solve(SHOP, "sampling").value
    assert longest.value == ipps.solve(SHOP, "dispatching", rule="lpt").value
    assert from_python.value == 13
    assert "homework.py, line 13:\n    return instance.parts[99]" in wrong.error
    assert plugin not in out.read_text()

    forget_plugins()
    capsys.readouterr()
    assert main(["experiment", "--show", str(out), f"--report={tmp_path / 'report.html'}"]) == 0
    assert "sampling" in capsys.readouterr().out
    assert main(["experiment", "--rerun", str(out)]) == 2
    assert "--plugin" in capsys.readouterr().err
