"""Finding the tables in a grid, and reading their rows."""
