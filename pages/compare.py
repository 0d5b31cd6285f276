"""Integrated against hierarchical planning, or any methods, on the current instance."""

from ipps.ui.compare import page
from ipps.ui.frame import shell

with shell.page("compare"):
    page.render()
