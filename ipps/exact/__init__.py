"""Methods that prove the optimum, or a bound on it. Only `cpsat` and `milp` import OR-Tools."""
