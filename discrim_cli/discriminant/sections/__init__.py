"""One file for each section of the report. `analysis.py` gives their order."""
