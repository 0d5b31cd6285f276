"""The home page: a short lesson. Start the dashboard with `streamlit run app.py`."""

from ipps.ui.frame import shell
from ipps.ui.learn import page

with shell.page("learn"):
    page.render()
