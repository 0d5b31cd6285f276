"""Local search for the makespan: tabu search on the disjunctive graph."""
