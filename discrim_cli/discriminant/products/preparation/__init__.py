"""The steps that make a model's variables from raw data: recorded, stored and replayed."""
