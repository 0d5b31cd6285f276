"""The dashboard: Streamlit components, the state of each visitor, and background jobs."""
