"""What to run, and the record of a run."""
