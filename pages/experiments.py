"""The paper's experiments, and studies of one's own."""

from ipps.ui import shell
from ipps.ui.experiments import page

with shell.page("experiments"):
    page.render()
