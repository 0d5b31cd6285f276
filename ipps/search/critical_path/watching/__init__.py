"""One run of the makespan search, an iteration at a time."""
