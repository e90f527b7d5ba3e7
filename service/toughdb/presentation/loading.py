"""The tables that say how a load was read, and what it did."""

from toughdb.presentation.table import ResultTable

FAULTS = ResultTable("Faults", "file sheet? row column? problem remedy")
SKIPPED = ResultTable("Skipped rows", FAULTS.columns)
LOSSES = ResultTable(
    "Data sets that lost tests",
    "material condition orientation? kind skipped kept",
    labels={"kind": "Table", "skipped": "Skipped", "kept": "Kept"},
)
COLUMNS_READ = ResultTable("Columns", "header column unit? how?", labels={"column": "Read as"})
T0_PREVIEWED = ResultTable("T0", "material condition orientation? t0_before_c t0_c valid homogeneous? stale?")
T0_STORED = ResultTable("T0", "material condition orientation? t0_before_c? t0_c valid homogeneous? stale?")
