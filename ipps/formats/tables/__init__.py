"""Instances as tables with a header row, in and out."""
