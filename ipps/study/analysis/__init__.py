"""The figures that follow from the runs."""
