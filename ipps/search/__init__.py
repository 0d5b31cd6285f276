"""The heuristic methods, and the table that names every method."""
