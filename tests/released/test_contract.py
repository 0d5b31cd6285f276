"""What each release offered is still offered. Additions pass; a change or a removal does not.

When a test here fails, mend the product. A later release adds a contract of its own.
"""

import hashlib
import io
import json
import os
import subprocess
import sys
import zipfile

import pytest

from tests.released import surface, surface_2
from tests.support import ROOT

# By the contract's number: the released commit, and the module that describes what it offers.
RELEASES = {
    1: ("01261920af08673a21f6234596087203739c708f", surface),
    2: ("5d05a19f586d2870bb1663a5f863815cfa25476c", surface_2),
}
FROZEN = {
    "browser-copy-1.json": "2ba9735c41e60972",
    "contract-1.json": "bc8979b15948a87d",
    "contract-2.json": "193ddfc318198f21",
    "instance-1.csv": "f5252138062cb84c",
    "instance-1.json": "f3dbfb56fab6b8b7",
    "instance-1.xlsx": "2661a05c12b32ef9",
    "instance-2.csv": "30f119a5d9d97b1d",
    "instance-2.json": "dd5d99a359f5b7fe",
    "instance-2.xlsx": "ad41c2bbb3aa6122",
    "link-1.txt": "05dc01f49c2b3871",
    "link-2.txt": "9632ace0221b2730",
    "plugin-2.py": "0196da1921b6d1d6",
    "results-1.jsonl": "cc4eadd3ebedae2f",
    "results-2.jsonl": "83d3f20de6d09347",
    "schedule-1.csv": "96c0ea060b4047f9",
    "schedule-1.json": "4e4433c7b2ea3240",
    "schedule-1.xlsx": "0fd22db85e81d6ff",
    "schedule-2.json": "08fc6759b1c56630",
    "surface.py": "259f4be9677ae240",
    "surface_2.py": "71c81ca993f24d85",
    "workspace-1.json": "35765232816b8a20",
    "workspace-2.json": "98702f43c612ba12",
}
CONTRACTS = {n: json.loads((surface.HERE / f"contract-{n}.json").read_bytes()) for n in RELEASES}


def breaches(promised, found, place=""):
    if isinstance(promised, dict) and isinstance(found, dict):
        for key, value in promised.items():
            if key in found:
                yield from breaches(value, found[key], f"{place}/{key}")
            else:
                yield f"{place}/{key} is gone"
    elif isinstance(promised, list) and isinstance(found, list) and len(promised) == len(found):
        for index, pair in enumerate(zip(promised, found, strict=True)):
            yield from breaches(*pair, f"{place}/{index}")
    elif promised != found:
        yield f"{place} was {promised!r:.200} and is {found!r:.200}"


@pytest.mark.parametrize(("number", "part"), [(n, p) for n in RELEASES for p in CONTRACTS[n]])
def test_the_release_is_still_offered(number, part):
    found = json.loads(json.dumps(RELEASES[number][1].PARTS[part]()))
    assert list(breaches(CONTRACTS[number][part], found)) == []


@pytest.mark.parametrize(
    ("later", "kept"),
    [
        (lambda a, b=1, c=2, *, d=3: 0, True),
        (lambda a, c=2, b=1: 0, False),
        (lambda a, b=2: 0, False),
        (lambda a, *, b=1: 0, False),
        (lambda a, b=1, *, c: 0, False),
        (lambda renamed, b=1: 0, False),
    ],
)
def test_only_an_addition_keeps_a_signature(later, kept):
    promised = surface.signature(lambda a, b=1: 0)
    assert (not list(breaches(promised, surface.signature(later)))) == kept


def test_the_frozen_files_are_untouched():
    found = {name: hashlib.sha256((surface.HERE / name).read_bytes()) for name in FROZEN}
    assert {name: digest.hexdigest()[:16] for name, digest in found.items()} == FROZEN


@pytest.mark.parametrize("number", RELEASES)
def test_the_contract_is_what_the_released_commit_does(number, request, tmp_path):
    """So that editing the contract and its digest together does not get round it either."""
    commit, describer = RELEASES[number]
    try:
        git = ["git", "-c", "core.autocrlf=false", "archive", "--format=zip", commit]
        archive = subprocess.check_output(git, cwd=ROOT, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("the released commit is not in this copy's history")
    cache = getattr(request.config, "cache", None)  # In a lasting folder its kernels stay compiled.
    folder = cache.mkdir(f"release-{number}") if cache else tmp_path
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    for sample in (folder / "tests" / "released").iterdir():
        if sample.name in FROZEN:
            assert sample.read_bytes() == (surface.HERE / sample.name).read_bytes(), sample.name
    command = [sys.executable, "-P", describer.__file__]
    described = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(folder)})
    assert json.loads(described) == CONTRACTS[number]
