"""What users stored with a release opens for good. Never regenerate these samples or digests."""

import hashlib
import json
from urllib.parse import parse_qsl, urlsplit

import pytest

import ipps
from ipps.formats import examples, links, workspace
from ipps.formats.workspace import Position, Workspace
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


def test_a_version_1_workspace_opens_whole():
    assert workspace.from_bytes((RELEASED / "workspace-1.json").read_bytes()) == SAVED


def test_a_version_1_link_opens_whole():
    link = (RELEASED / "link-1.txt").read_text().strip()
    assert links.from_query(dict(parse_qsl(urlsplit(link).query))) == SAVED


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
