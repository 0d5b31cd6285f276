"""Instances given as matrices of numbers, whether in text, in sheets or under keys."""
