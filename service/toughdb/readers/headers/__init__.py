"""From the rows that head a table to its kind and its columns."""
