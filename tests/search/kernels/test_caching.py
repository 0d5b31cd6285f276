import importlib.util
import os
import shutil
import sys
from pathlib import Path

import pytest

from ipps.search.kernels import caching
from ipps.search.kernels.caching import sources_digest

SOURCE = """
from ipps.search.kernels.compiling import kernel

@kernel
def double(number):
    return 2 * number
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Load and call a kernel as a new process would. Returns whether it had to be compiled."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (path := tmp_path / "doubling.py").write_text(SOURCE)

    def compiled(number=21):
        module = importlib.util.module_from_spec(
            spec := importlib.util.spec_from_file_location("doubling", path)
        )
        monkeypatch.setitem(sys.modules, "doubling", module)
        spec.loader.exec_module(module)
        assert module.double(number) == 2 * number
        return bool(module.double.stats.cache_misses)

    return compiled


def flipped(content):
    middle = len(content) // 3
    return (
        content[:middle]
        + bytes(byte ^ 0x55 for byte in content[middle:][:64])
        + content[middle + 64 :]
    )


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_file_costs_one_compile(start, suffix, tmp_path):
    assert (start(), start()) == (True, False)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    for damage in (lambda _: b"", lambda old: old[: len(old) // 2], flipped, lambda _: b"K\x01."):
        path.write_bytes(damage(path.read_bytes()))
        assert (start(), start()) == (True, False)


def test_another_signatures_code_is_not_run(start, tmp_path):
    """Two processes that compile at once can both pick the same file name."""
    assert (start(21), start(0.25)) == (True, True)
    shutil.copy(*sorted(tmp_path.rglob("*.nbc")))
    assert (start(0.25), start(0.25)) == (True, False)


def test_an_unwritable_cache_costs_a_compile(start, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", full)
        assert (start(), start()) == (True, True)
    shutil.rmtree(tmp_path / "cache")
    (tmp_path / "cache").write_text("a file in the folder's place")
    assert (start(), start()) == (True, False)
    # Numba has turned to a folder of its own, which must notice a changed helper too.
    monkeypatch.setattr(caching, "sources_digest", lambda _: "changed")
    assert start()


def test_the_key_covers_whatever_a_kernel_imports_and_nothing_else(tmp_path):
    files = {
        "a/kernel.py": "from ipps.b import (\n    helper,\n)\n",
        "b/helper.py": "def late():\n    from ipps.c.limits import MOST\n",
        "c/limits.py": "import ipps.a.kernel\nMOST = 1\n",
        "c/unused.py": "",
    }

    def digest(changed):
        root = tmp_path / Path(changed).stem
        for name, text in files.items():
            (root / "ipps" / name).parent.mkdir(parents=True, exist_ok=True)
            (root / "ipps" / name).write_text(text + "#" * (name == changed))
        return sources_digest(root / "ipps/a/kernel.py", root)

    assert [digest(name) != digest("none") for name in files] == [True, True, True, False]
