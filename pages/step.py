"""Step through the search."""

from ipps.ui.frame import shell
from ipps.ui.session import engine

with shell.page("step"):
    engine.wait()
    from ipps.ui.step import page  # It loads Numba, so the shell is drawn first.

    page.render()
