"""Make, edit, import and export an instance."""

from ipps.ui.build import page
from ipps.ui.frame import shell

with shell.page("build"):
    page.render()
