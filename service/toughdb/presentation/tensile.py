"""The table of tensile tests."""

from toughdb.presentation.table import ResultTable

TENSILE = ResultTable(
    "Tensile tests",
    "specimen condition temperature_c modulus_gpa rp02_mpa reh_mpa?page rel_mpa?page rm_mpa ag_pct?page"
    " overridden? page:source_file withdrawn_reason? doubts page:action_link?",
    view="tensile",
    terminal_title="Tensile tests (strengths in MPa)",
)
