"""Finds and opens the data that a job reads."""
