"""Changing a finished schedule: by hand, after a disruption, or with one more machine."""
