"""The makespan of a shop with down time, shared resources or travel."""
