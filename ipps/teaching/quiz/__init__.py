"""A bank of multiple-choice questions, each taken from a real run with its answer computed."""
