"""From cells to numbers, dates, units and text."""
