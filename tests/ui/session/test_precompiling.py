import subprocess
import sys
from subprocess import PIPE

from ipps.ui.session import precompiling


def test_the_child_ends_when_the_server_does(monkeypatch, tmp_path):
    assert precompiling.start.__wrapped__() is None
    monkeypatch.delenv(precompiling.SWITCH)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))  # so that it has a minute's work
    monkeypatch.setattr(precompiling, "available_memory", lambda: 10**10)
    child = precompiling.start.__wrapped__()
    child.stdin.close()
    assert child.wait(120) == 0
    assert not list(tmp_path.rglob("*inner_loop*.nbi"))


def test_the_child_does_not_wait_on_standard_input_itself():
    """On Windows that would hang the loading of SciPy."""
    script = (
        "import os; from ipps.ui.session import precompiling as p;"
        "p.runs = lambda: print(os.path.samestat(os.fstat(0), os.stat(os.devnull))) or [];"
        "p._main()"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdin=PIPE, stdout=PIPE) as child:
        assert child.stdout.read().strip() == b"True"
