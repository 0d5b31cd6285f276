"""Files in and out: instances, schedules and tables."""
