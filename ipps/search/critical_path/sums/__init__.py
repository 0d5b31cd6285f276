"""The objectives that add up over the parts: a good first solution, and simulated annealing."""
