"""Durations and dates as people write them, and the one clock that a file's times are put on."""
