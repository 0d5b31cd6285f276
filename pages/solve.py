"""Run any method on the current instance."""

from ipps.ui.frame import shell
from ipps.ui.solve import page

with shell.page("solve"):
    page.render()
