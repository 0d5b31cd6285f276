"""Addresses and the browser's copy, without a browser."""

import base64
import zlib
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ipps
from ipps.formats import links
from ipps.formats.workspace import Position, Workspace
from ipps.ui.session import addresses, browser_copy
from ipps.ui.session.visitors import Visitor

OWN = Workspace(ipps.generate(1, name="Mine"), seed=3, position=Position(4, 1, 2))
LARGE = Workspace(ipps.generate(parts=100, operations=480, flexibility=6, max_time=9999))


def test_a_link_carries_ways_as_version_2_and_is_version_1_without():
    wider = ipps.generate(parts=3, operations=9, alternatives=1, max_setup=2, assemblies=1)
    saved = Workspace(wider, parameters={"tabu": {}}, start=ipps.random_solution(wider, 1))
    assert saved.start.ways
    assert links.from_query(links.to_query(saved)) == saved
    assert (links.to_query(saved)["v"], links.to_query(OWN)["v"]) == ("2", "1")


@pytest.mark.parametrize(
    ("run", "method", "missing"),
    [
        ({"method": "os.system", "set.depth": "3"}, "tabu", "method 'os.system'"),
        ({"method": "dispatching", "set.rule": "mine"}, "dispatching", "rule 'mine'"),
    ],
)
def test_a_link_to_a_missing_plugin_opens_and_says_so(run, method, missing):
    visitor = Visitor(addresses.example_workspace())
    [notice] = addresses.follow(visitor, links.to_query(OWN) | run, "step")
    assert missing in notice.text.replace("\\", "")
    assert (visitor.instance, visitor.workspace.method) == (OWN.instance, method)
    assert not visitor.parameters(method)


@pytest.mark.parametrize("saved", [OWN, replace(LARGE, position=Position(2))])
def test_back_restores_the_moment_and_the_view_but_does_not_undo_edits(saved):
    visitor = Visitor(saved, views={"predict": "1"})
    address = addresses.query_of(visitor, "step")
    visitor.open(addresses.example_workspace())
    visitor.set_view("predict", None)
    assert addresses.follow(visitor, address, "step", keep_edits=True) == []
    assert (visitor.workspace, visitor.views) == (saved, {"predict": "1"})
    visitor.change(instance=replace(saved.instance, name="edited"))
    assert addresses.follow(visitor, address, "step", keep_edits=True) == []
    assert visitor.instance.name == "edited"


def test_the_copy_holds_all_but_the_position():
    visitor = Visitor(OWN, views={"chapter": "descent"}, settings={"n": [1, 2]}, draft=b"rows")
    visitor.open(LARGE)
    back, notices = browser_copy.restore(browser_copy.parts(visitor))
    assert (back.workspace, back.set_aside, notices) == (LARGE, [OWN], [])
    assert (back.views, back.settings, back.draft) == (visitor.views, visitor.settings, b"rows")


def packed(data):
    return base64.b64encode(zlib.compress(data)).decode()


def test_a_copy_that_unpacks_past_the_limit_is_refused():
    _, [notice] = browser_copy.restore({"workspace": packed(b" " * 10**8)})
    assert "past the limit" in notice.text


@given(st.data())
def test_a_damaged_part_of_the_copy_costs_only_itself(data):
    parts = browser_copy.parts(Visitor(OWN, set_aside=[OWN], settings={"n": 1}))
    name = data.draw(st.sampled_from(sorted(parts)))
    plain = zlib.decompress(base64.b64decode(parts[name]))
    at = data.draw(st.integers(0, len(plain)))
    spliced = st.binary(max_size=4).map(lambda junk: packed(plain[:at] + junk + plain[at + 2 :]))
    back, _ = browser_copy.restore(parts | {name: data.draw(st.text() | spliced)})
    assert name == "workspace" or back.instance == OWN.instance
    assert name == "settings" or back.settings == {"n": 1}
