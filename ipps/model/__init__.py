"""The problem: instances, schedules, objectives, the feasibility check and bounds."""
