"""Local search for the objectives that add up over the parts: simulated annealing."""
