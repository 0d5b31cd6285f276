"""The compiled code that the methods share."""
