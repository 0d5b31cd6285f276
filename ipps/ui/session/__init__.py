"""What lasts between requests: the visitor, their jobs and the queue."""
