"""Make one table of the operations out of several sheets, files or groups of columns."""
