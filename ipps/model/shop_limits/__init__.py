"""Down time, shared resources and travel."""
