"""The inner loop, compiled for vectors."""
