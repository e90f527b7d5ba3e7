"""Each result table, label, unit and rounding, once. The terminal, the pages, the report and CSV render them."""
