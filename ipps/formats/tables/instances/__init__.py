"""An instance from a table of operations, and from the tables beside it."""
