import pkgutil
from importlib import import_module

import pytest

from toughdb import presentation
from toughdb.cli.output import print_result
from toughdb.mechanics.warnings import WarningCode
from toughdb.presentation.methods import METHODS
from toughdb.presentation.table import ResultTable
from toughdb.recompute.analyses import ANALYSES
from toughdb.web.tables import PageTable

TABLES = {
    f"{module.name}.{name}": value
    for module in pkgutil.walk_packages(presentation.__path__, "toughdb.presentation.")
    for name, value in vars(import_module(module.name)).items()
    if isinstance(value, ResultTable)
}
FRONTS = ("page", "terminal")


def test_the_report_describes_the_method_of_every_analysis():
    assert set(METHODS) == {analysis.name for analysis in ANALYSES}


@pytest.mark.parametrize("front", FRONTS)
def test_every_column_that_can_be_shown_has_a_label_of_its_own(front):
    assert "toughdb.presentation.toughness.SPECIMENS" in TABLES
    for where, table in TABLES.items():
        labels = [table.label(name, front) for name, _ in table.names(front)]
        assert all(labels) and len(set(labels)) == len(labels), where


def test_every_column_of_a_table_with_a_view_is_in_that_view(db):
    made_by_the_page = {"action_link", "remark"}
    for where, table in TABLES.items():
        if table.view:
            shown = {name for front in FRONTS for name, _ in table.names(front)}
            stored = set(db.query(f"SELECT * FROM reports.{table.view}").columns)
            assert shown - made_by_the_page <= stored, where


def test_marks_say_which_front_shows_a_column_and_when():
    table = ResultTable("", "specimen page:width_mm terminal:t0_c note? reh_mpa?page rel_mpa?")
    rows = [{"specimen": "A", "width_mm": None, "t0_c": None, "note": "", "reh_mpa": None, "rel_mpa": 0.0}]
    assert [*table.headings(rows, "page")] == ["specimen", "width_mm", "rel_mpa"]
    assert [*table.headings(rows, "terminal")] == ["specimen", "t0_c", "reh_mpa", "rel_mpa"]


def test_a_mistyped_mark_is_refused():
    with pytest.raises(ValueError, match="screen:t0_c"):
        ResultTable("T0", "screen:t0_c").names("page")


def test_a_verdict_is_shown_also_where_every_row_fails_it():
    rows = [{"t0_shift_valid": False, "homogeneous": None, "stale": False}]
    assert [*ResultTable("", "t0_shift_valid? homogeneous? stale?").headings(rows, "page")] == [
        "t0_shift_valid"
    ]


def test_the_terminal_and_the_page_round_alike_and_both_show_doubts(capsys):
    table = ResultTable("Groups", "t0_c doubts")
    rows = [{"t0_c": -60.04, "warnings": [WarningCode.NO_YIELD.value], "stale": True}]
    page = PageTable(table, rows)
    assert [cell.text for cell in page.cells(rows[0])] == ["−60.0", "1", "yes"]
    assert page.warnings == {WarningCode.NO_YIELD: 1}

    print_result(table, rows)
    printed = " ".join(capsys.readouterr().out.split())
    assert printed.startswith("Groups T0 °C stale ───── ───── −60.0 yes")
    assert WarningCode.NO_YIELD.sentence in printed
