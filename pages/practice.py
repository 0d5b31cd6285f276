"""Exercises on the current instance."""

from ipps.ui.frame import shell
from ipps.ui.session import engine

with shell.page("practice"):
    engine.wait()
    from ipps.ui.practice import page  # It loads Numba, so the shell is drawn first.

    page.render()
