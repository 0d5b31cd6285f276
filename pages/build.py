"""Make, edit, import and export an instance."""

from ipps.ui import shell
from ipps.ui.build import page

with shell.page("build"):
    page.render()
