"""Whole operations, as every front offers them: change the data, then see that the results follow."""
