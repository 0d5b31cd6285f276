"""Down time, resources and travel in the tables."""
