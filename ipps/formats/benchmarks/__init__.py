"""The text layouts of published instances."""
