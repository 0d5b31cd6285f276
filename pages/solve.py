"""Run any method on the current instance."""

from ipps.ui import shell, solve

with shell.page("solve"):
    solve.render()
