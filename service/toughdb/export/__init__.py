"""The way out: the data as tables that load again, blank templates, and the source files."""
