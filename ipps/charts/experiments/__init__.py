"""The charts of a study of many runs, and its report."""
