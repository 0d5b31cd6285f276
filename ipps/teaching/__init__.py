"""Explanations, exercises and worksheets, all computed from real runs."""
