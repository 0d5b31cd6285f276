"""Integrated against hierarchical planning, or any methods, on the current instance."""

from ipps.ui import shell
from ipps.ui.compare import page

with shell.page("compare"):
    page.render()
