"""What an analysis leaves behind: saved variables, the matrix and the model file."""
