"""The frame that every method shares, and a folder for each family of heuristics."""
