"""Exercises on the current instance."""

from ipps.ui import engine, shell

with shell.page("practice"):
    engine.wait()
    from ipps.ui.practice import page  # It loads Numba, so the shell is drawn first.

    page.render()
