"""The home page: a short lesson. Start the dashboard with `streamlit run app.py`."""

from ipps.ui import shell

with shell.page("learn"):
    pass
