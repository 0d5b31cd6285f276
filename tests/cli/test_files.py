import json
from pathlib import Path

import pytest

import ipps
from ipps.cli import main

SHOP = "Job;Op;Saw;Mill\n[b]A;1;3;0\n;2;0;2,5\nB;1;4;6\n"
TOP = "part,operation,machine,start,end\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command in a folder that holds shop.txt, and gives its output and its messages."""
    monkeypatch.chdir(tmp_path)
    Path("shop.txt").write_text(SHOP)

    def run_command(command, status=0):
        assert main(command.split()) == status
        return capsys.readouterr()

    return run_command


def test_inspect_describes_a_file_for_scripts_and_for_people(run):
    facts = json.loads(run("inspect shop.txt --json").out)
    keys = "parts", "machines", "operations", "total_min_time"
    assert [facts[key] for key in keys] == [2, 2, 3, 9.5]
    assert 5.5 <= facts["lower_bound"] <= 7
    assert "A time of 0 was read as not eligible." in facts["notes"]
    text = run("inspect shop.txt").out
    assert all(words in text for words in ("[b]A", "Process plans", *facts["notes"]))


def test_unknown_headers_are_named_with_a_flag(run):
    Path("odd.csv").write_text("Kunde,Op,Machine,Time\nA,1,M,2\n")
    assert "--column part=HEADER" in run("inspect odd.csv", 2).err
    assert json.loads(run("inspect odd.csv --column part=Kunde --json").out)["operations"] == 1


@pytest.mark.parametrize("suffix", ["json", "csv", "tsv", "xlsx"])
def test_convert_keeps_the_instance_and_shows_the_notes(run, suffix):
    assert "Note: Commas were read" in run(f"convert shop.txt shop.{suffix}").err
    assert ipps.read(f"shop.{suffix}") == ipps.read("shop.txt")


def test_convert_says_what_fjs_cannot_hold(run):
    output = run("convert shop.txt - --format fjs")
    assert output.out == "2 2 1.33\n2 1 1 3 1 2 2.5\n1 2 1 4 2 6\n"
    assert "Warning: .fjs cannot hold names" in output.err


def test_generate_makes_what_the_library_does(run):
    run("generate --class 3 --seed 5 -o class.json")
    assert ipps.read("class.json") == ipps.generate(3, seed=5)
    document = json.loads(run("generate --parts 2 --external-machines 1 --due-factor 1.5").out)
    assert ["due" in part for part in document["parts"]] == [True, True]
    assert document["machines"][-1]["external"]


def test_check_passes_what_solve_prints(run):
    Path("plan.json").write_text(run("solve shop.txt --json --max-iterations 2").out)
    report = json.loads(run("check shop.txt plan.json --json").out)
    assert (report["feasible"], report["values"]["makespan"]) == (True, 7)
    assert "The schedule is feasible" in run("check shop.txt plan.json").out


def test_check_names_every_broken_constraint(run):
    Path("plan.csv").write_text(TOP + "[b]A,1,Saw,0,3\n[b]A,2,Saw,2,4.5\nC,1,Saw,9,10\n")
    text = run("check shop.txt plan.csv", 1).out
    for words in (
        "part C, operation 1: the instance has no such operation",
        "it cannot run on Saw",
        "its predecessor 1 allows 3",
        "part B, operation 1: it is missing",
        "machine Saw: ",
        "a part is in one place at a time",
    ):
        assert words in text
    assert len(json.loads(run("check shop.txt plan.csv --json", 1).out)["problems"]) == 6


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("inspect missing.csv", "missing.csv: No such file"),
        ("inspect shop.txt --column part", "ROLE=HEADER"),
        ("inspect shop.txt --column colour=A", "there is no role 'colour'"),
        ("convert shop.txt shop.txt --format csv", "this is the source"),
        ("convert shop.txt shop.doc", "end the name in one of .json"),
        ("convert shop.txt no/shop.csv", "No such file"),
        ("generate --machines 2", "Flexibility (MNAM) is 3, but Machines is only 2"),
        ("generate --operations 1000000000", "not between 1 and 10,000"),
        ("check shop.txt shop.txt", "shop.txt, line 1: no column was recognised"),
    ],
)
def test_bad_input_exits_with_a_message_and_changes_nothing(run, command, message):
    output = run(command, 2)
    assert message in output.err
    assert not output.out
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("shop.txt", SHOP)]


def test_a_wider_instance_is_generated_described_and_converted(run):
    wider = "--parts 3 --operations 12 --alternatives 1 --max-setup 4 --families 2 --assemblies 1"
    run(f"generate {wider} -o wide.xlsx")
    facts = json.loads(run("inspect wide.xlsx --json").out)
    assert [facts[key] for key in ("choices", "families", "assemblies")] == [3, 2, 1]
    assert "choices" not in json.loads(run("inspect shop.txt --json").out)
    assert "Needs" in run("inspect wide.xlsx").out
    assert ".fjs cannot hold alternative ways" in run("convert wide.xlsx wide.fjs").err
    assert ".ipps cannot hold set-up times" in run("convert wide.xlsx wide.ipps").err
