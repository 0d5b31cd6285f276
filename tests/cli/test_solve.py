import json
import signal
import subprocess
import sys

import pytest

import ipps
from ipps.cli import main
from ipps.search.methods import METHODS
from tests.model.test_shop_limits import HOUSINGS
from tests.support import CASES, ROOT, SHARED, needs_shared

WORKED = str(CASES / "worked-example.json")


def output(capsys, *words):
    assert main(words) == 0
    return capsys.readouterr().out


@pytest.mark.parametrize("method", METHODS)
def test_every_method_prints_a_feasible_schedule_as_json(capsys, method):
    budget = "--max-iterations=200", "--time-limit=60", "--workers=1"
    result = json.loads(output(capsys, "solve", WORKED, "--json", f"--method={method}", *budget))
    assert (result["method"], result["objective"]) == (method, "makespan")
    assert result["lower_bound"] <= 12 <= result["value"]
    assert (result["evaluations"] is None) == METHODS[method].exact
    assert {"optimal", "stop_reason", "seconds"} <= set(result)
    schedule = [ipps.ScheduledOperation(**entry) for entry in result["schedule"]]
    assert ipps.check(ipps.read(WORKED), schedule) == []


def test_the_output_for_people_has_the_schedule_and_its_quality(capsys):
    text = output(capsys, "solve", WORKED, "--objective=flow-time")
    assert text.startswith("Part  Operation  Machine  Start  End")
    assert "Mean flow time 11.5" in text
    assert "the schedule is feasible" in text


@needs_shared
def test_mk01_gives_a_checked_schedule(capsys):
    text = output(capsys, "solve", str(SHARED / "benchmarks" / "mk01.fjs"), "--max-iterations=5")
    assert len(text.partition("\n\n")[0].splitlines()) == 1 + 55
    assert "the schedule is feasible" in text


@pytest.mark.parametrize("inner", [None, (2, 1)])
def test_trace_prints_the_apis_records_as_json_lines(capsys, inner):
    flags = ["--seed=4", "--max-iterations=3", "--tabu-length=1"] + ["--inner=2:1"] * bool(inner)
    lines = [json.loads(line) for line in output(capsys, "trace", WORKED, *flags).splitlines()]
    records = ipps.trace(ipps.read(WORKED), seed=4, max_iterations=3, tabu_length=1, inner=inner)
    assert lines == [record.to_dict() for record in records]
    assert ("operation" if inner else "swap") in lines[1]["candidates"][0]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", "missing.json"], "missing.json"),
        (["solve", WORKED, "--method=magic"], "invalid choice"),
        (["solve", WORKED, "--time-limit=-1"], "time_limit"),
        (["solve", WORKED, "--set=seed=3"], "no such setting"),
        (["trace", WORKED, "--inner=2"], "ITERATION:CANDIDATE"),
        (["trace", WORKED, "--inner=999:0"], "the run ends with iteration"),
        (["trace", WORKED, "--inner=1:99"], "has 6 candidates"),
        (["app", "--library=missing"], "not a folder"),
        (["app", "--port=99999"], "not between 1 and 65535"),
    ],
)
def test_bad_input_exits_2_with_one_message(capsys, words, message):
    assert main(words) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert message in printed.err


CTRL_C_AT_ITERATION_2 = """
import signal, sys
from ipps.cli import main, solve
from ipps.search.task import Monitor
press = lambda progress: progress.iteration == 2 and print("now", file=sys.stderr, flush=True)
solve.Monitor = lambda: Monitor(press)
sys.exit(main())
"""


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_prints_the_best_schedule_so_far():
    words = "solve", WORKED, "--json", "--stall-limit=1000000"
    command = [sys.executable, "-c", CTRL_C_AT_ITERATION_2, *words]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        assert run.stderr.readline().strip() == b"now"
        run.send_signal(signal.SIGINT)
        printed, errors = run.communicate()
    result = json.loads(printed)
    assert (result["stop_reason"], len(result["schedule"])) == ("stopped", 6)
    assert b"Traceback" not in errors


def test_the_output_names_ways_and_set_ups_only_where_there_are_some(capsys, tmp_path):
    def output(case, *flags):
        assert main(["solve", str(CASES / f"{case}.json"), *flags]) == 0
        return capsys.readouterr().out

    plain, wider = output("small-1"), output("wider/all-1")
    for heading in ("Set-up before", "Way taken", "set-up time"):
        assert (heading in plain, heading in wider) == (False, True)
    assert not {"ways", "warm_start"} & set(json.loads(output("small-1", "--json")))
    (saved := tmp_path / "saved.json").write_text(
        output("wider/all-1", "--json", "--start-rule=spt")
    )
    document, instance = json.loads(saved.read_text()), ipps.read(CASES / "wider/all-1.json")
    schedule = [ipps.ScheduledOperation(**entry) for entry in document["schedule"]]
    assert {(w["part"], w["choice"]): w["way"] for w in document["ways"]} == instance.ways_in(
        schedule
    )
    assert document["warm_start"] == ipps.solve(instance, "dispatching").value
    assert main(["check", str(CASES / "wider/all-1.json"), str(saved)]) == 0


def test_a_shop_with_limits_is_printed_with_its_travel_pauses_and_resources(tmp_path, capsys):
    ipps.write(HOUSINGS, path := tmp_path / "housings.json")
    flags = "--set=rule=lpt", "--set=machine_rule=fastest"
    assert main(["solve", str(path), "--method=dispatching", *flags]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["Part", "Operation", "Machine", "Start", "End", "Travel", "before", "Paused"] in rows
    assert ["Left", "Harden", "Oven", "4", "9", "1", "2"] in rows
    assert ["Fixture", "1", "42", "%"] in rows
