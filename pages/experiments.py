"""The paper's experiments, and studies of one's own."""

from ipps.ui.experiments import page
from ipps.ui.frame import shell

with shell.page("experiments"):
    page.render()
