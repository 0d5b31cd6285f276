import base64
import json
import zlib
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ipps
from ipps.formats import examples, links, workspace
from ipps.formats.workspace import Position, Workspace
from ipps.search.decoding import random_solution
from tests.support import instances

BIKE = Workspace(examples.load("bike-workshop"))


def elaborate(instance):
    parameters = {"tabu": {"tabu_length": 2, "inner_memory": False}}
    start = random_solution(instance, 1)
    return Workspace(instance, "tabu", "tardiness", 9, parameters, start, Position(3, 1, 2))


@given(instances().map(elaborate))
def test_a_link_and_a_file_each_restore_everything(shared):
    assert links.from_query(links.to_query(shared)) == shared
    assert workspace.from_bytes(workspace.to_bytes(shared)) == shared


def test_an_example_travels_by_name_and_a_large_instance_only_in_a_file():
    assert links.to_query(BIKE)["example"] == "bike-workshop"
    large = Workspace(ipps.generate(parts=200, operations=1500))
    assert links.to_query(large) is None
    assert workspace.from_bytes(workspace.to_bytes(large)) == large


def packed(data):
    return base64.urlsafe_b64encode(zlib.compress(data)).decode()


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"v": "4"}, "version 4 is newer"),
        ({"example": "../secret"}, "there is none called"),
        ({"seed": "-4"}, "seed: '-4' is not a whole number"),
        ({"step": "9" * 18}, "position"),
        ({"instance": packed(b"{}")[:-6]}, "damaged or was cut short"),
        ({"instance": packed(b" " * 5_000_000)}, "unpacks past the limit"),
        ({"instance": "A" * 20_000}, "past the limit of 6,000"),
        ({"start": packed(b"[[1],[77]]")}, "a machine that the instance lacks"),
        ({"start": packed(b"[[1],[0]]")}, "each row needs 7"),
    ],
)
def test_a_bad_link_is_refused_with_its_cause(query, message):
    with pytest.raises(ipps.InputError, match=message):
        links.from_query(query)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 4}, "newer than this ipps reads"),
        ({"format": "ipps-instance"}, "not 'ipps-workspace'"),
        ({"colour": 1}, "'colour' is unknown"),
        ({"seed": [1]}, "seed: expected a number"),
        ({"position": {"step": -1}}, "position"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(change, message):
    document = json.loads(workspace.to_bytes(BIKE)) | change
    with pytest.raises(ipps.InputError, match=message):
        workspace.from_bytes(json.dumps(document).encode())


def test_an_oversized_file_is_refused():
    with pytest.raises(ipps.InputError, match="10 MB"):
        workspace.from_bytes(b" " * 10_000_001)


def test_a_file_saved_again_as_utf16_opens():
    shared = replace(BIKE, seed=4)
    assert workspace.from_bytes(workspace.to_bytes(shared).decode().encode("utf-16")) == shared


def test_a_file_saved_again_in_a_code_page_says_so():
    shared = Workspace(ipps.generate(1, name="Fräserei Müller"))
    opened = workspace.from_bytes(workspace.to_bytes(shared).decode().encode("cp1252"))
    assert opened == shared
    assert "code page" in opened.instance.notes[0]


KEYS = ["v", "example", "instance", "seed", "step", "inner", "start", "set.memory", "method"]


@given(st.dictionaries(st.sampled_from(KEYS), st.text() | st.binary().map(packed)))
def test_any_link_opens_or_is_refused(query):
    with suppress(ipps.InputError):
        assert isinstance(links.from_query(query), Workspace)


@given(st.integers(0, 900), st.binary(max_size=4))
def test_any_damaged_file_opens_or_is_refused(place, damage):
    data = workspace.to_bytes(elaborate(BIKE.instance))
    with suppress(ipps.InputError):
        assert isinstance(
            workspace.from_bytes(data[:place] + damage + data[place + 1 :]), Workspace
        )
