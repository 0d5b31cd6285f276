"""What users stored with a release opens for good. Never regenerate these samples or digests."""

import hashlib
import json
from dataclasses import replace
from urllib.parse import parse_qsl, urlsplit

import pytest

import ipps
from ipps import Instance, Machine, Operation, Part
from ipps.formats import examples, links, schedules, workspace
from ipps.formats.workspace import Position, Workspace
from ipps.study.results import read_results
from ipps.ui.session import browser_copy
from tests.support import CASES, ROOT

RELEASED = ROOT / "tests" / "released"
SAVED = Workspace(
    ipps.read(CASES / "worked-example.json"),
    objective="flow-time",
    seed=9,
    parameters={"tabu": {"tabu_length": 2, "inner_aspiration": False}},
    start=ipps.Solution([5, 2, 6, 1, 4, 3], ["M1", "M2", "X1", "M1", "M1", "X1"]),
    position=Position(3, 1, 2),
)
HAND, LASER = {"cutting": "by hand"}, {"cutting": "by laser"}
FRAME = [
    Operation("Saw", {"Bench": 2}, when=HAND),
    Operation("Deburr", {"Bench": 3, "Laser": 4}, ["Saw"], HAND | {"edge": "filed"}),
    Operation("Tumble", {"Coater": 1}, ["Saw"], HAND | {"edge": "tumbled"}),
    Operation("Burn", {"Laser": 4}, when=LASER),
    Operation("Paint", {"Booth": 2, "Coater": 2.5}, ["Deburr", "Tumble", "Burn"], family="black"),
]
LID = [
    Operation("Burn", {"Laser": 3, "Bench": 5}),
    Operation("Paint", {"Booth": 1}, ["Burn"], family="white"),
]
TROLLEY = Instance(
    "Trolley",
    [
        Machine("Bench"),
        Machine("Laser"),
        Machine("Booth", setup=2, setups={"black": {"white": 5}}),
        Machine("Coater", external=True, transport=1.5),
    ],
    [
        Part("Frame", FRAME, due=8, tardiness_weight=2),
        Part("Lid", LID, release=1, due=6, earliness_weight=0.5),
        Part("Trolley", [Operation("Fit", {"Bench": 1})], due=9, needs=["Frame", "Lid"]),
    ],
)
MACHINES = ["Bench", "Bench", "Coater", "Laser", "Booth", "Laser", "Booth", "Bench"]
START = ipps.Solution([8, 7, 6, 5, 4, 3, 2, 1], MACHINES, ["by hand", "tumbled"])
SAVED_2 = Workspace(
    TROLLEY,
    "hierarchical",
    "tardiness",
    5,
    {"hierarchical": {"tabu_length": 3}},
    START,
    Position(2),
)


@pytest.mark.parametrize(("version", "saved"), [(1, SAVED), (2, SAVED_2)])
def test_a_workspace_and_a_link_open_whole(version, saved):
    assert workspace.from_bytes((RELEASED / f"workspace-{version}.json").read_bytes()) == saved
    link = (RELEASED / f"link-{version}.txt").read_text().strip()
    assert links.from_query(dict(parse_qsl(urlsplit(link).query))) == saved


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_version_2_instance_opens_whole(suffix):
    opened = ipps.read(RELEASED / f"instance-2.{suffix}")
    assert (opened.machines, opened.parts) == (TROLLEY.machines, TROLLEY.parts)


def test_a_schedule_with_ways_opens_whole():
    schedule, _ = schedules.read_bytes((RELEASED / "schedule-2.json").read_bytes(), TROLLEY)
    assert schedule == ipps.decode(TROLLEY, START)


def test_version_2_results_open_whole():
    stored = list(map(json.loads, (RELEASED / "results-2.jsonl").read_bytes().splitlines()))
    results = read_results(RELEASED / "results-2.jsonl")
    assert results.complete
    again = list(map(json.loads, results.to_bytes().splitlines()))
    assert len(again) == len(stored)
    assert all(line in again for line in stored)


def test_the_copy_that_a_tab_held_during_an_upgrade_opens_whole():
    visitor, notices = browser_copy.restore(
        json.loads((RELEASED / "browser-copy-1.json").read_text())
    )
    assert (visitor.workspace, notices) == (replace(SAVED_2, position=Position()), [])
    assert visitor.set_aside == [Workspace(ipps.read(RELEASED / "instance-1.json"), seed=4)]
    assert visitor.views == {"chapter": "3"}


@pytest.mark.parametrize(
    ("example", "method", "seed", "digest"),
    [
        ("bike-workshop", "tabu", 20, "89e6efd8e4b9bb39"),
        ("bike-workshop", "hierarchical", 20, "ce2ea81095835890"),
        ("pump-factory", "tabu", 0, "bb58dedb13df0080"),
        ("pump-factory", "hierarchical", 0, "f820187c2e9a79e4"),
        ("gearbox", "tabu", 0, "39af6074a03862d3"),
        ("gearbox", "hierarchical", 0, "a4d53660f23f06bf"),
    ],
)
def test_a_link_to_an_example_still_shows_the_same_run(example, method, seed, digest):
    run = ipps.trace(examples.load(example), method, seed=seed)
    walk = json.dumps([[step.priorities, step.machines, step.value] for step in run])
    assert hashlib.sha256(walk.encode()).hexdigest()[:16] == digest
