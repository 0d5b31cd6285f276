"""Many runs: what to run, running it, keeping the results, and what they say.

Worker processes import this package, so it must stay free of pandas and SciPy at the top.
"""
