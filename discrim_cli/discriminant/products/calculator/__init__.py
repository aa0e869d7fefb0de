"""A linear rule as a workbook that classifies cases by its own formulas."""
