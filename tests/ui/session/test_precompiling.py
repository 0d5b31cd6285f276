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
