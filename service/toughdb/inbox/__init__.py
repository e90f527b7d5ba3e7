"""The watched folder, where a laboratory drops files."""
