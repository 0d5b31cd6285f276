"""Homework with no server: a file of questions for each student, and grading what comes back."""
