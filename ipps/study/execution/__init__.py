"""Doing the runs: threads, processes or a cluster, and how they are timed."""
