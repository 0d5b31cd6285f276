"""Users' own methods and rules. Code comes from Python or the command line, and nowhere else."""
