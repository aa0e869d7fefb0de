"""Executes DISCRIMINANT: one pass for the moments, then one to classify for each analysis."""
