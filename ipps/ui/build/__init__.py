"""The Build page. Only `page`, `summary` and `tables` know of Streamlit."""
