"""The compiled hot path of the searches."""
