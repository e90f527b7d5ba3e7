"""`toughdb show`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from toughdb.cli.app import Condition, Orientation, PlotFile, opened
from toughdb.cli.output import (
    explain,
    heading,
    print_err,
    print_out,
    print_table,
    prose,
    save_plot,
    shown_if_any,
)
from toughdb.cli.show_surveillance import print_program, show_program
from toughdb.formatting import counted, title_of
from toughdb.presentation.caveats import CONFIDENCE_CAVEAT, SIGMA_C_CAVEAT
from toughdb.presentation.rounding import rounded

if TYPE_CHECKING:
    from toughdb.db.connection import Connection
    from toughdb.db.queries.lookup import Record, Toughness

_MOST_DATA_SETS = 200

_LIST = {"material": "material", "condition": "condition", "orientation": "orientation", "n_tested": "tests"}
_LIST |= {"t0_c": "T0 °C", "valid": "valid", "confidence": "confidence", "stale": "stale"}
_GROUPS = {"geometry": "geometry", "thickness_mm": "B mm", "temperature_c": "T °C", "n_tested": "tests"}
_GROUPS |= {"n_uncensored": "uncensored", "kjc_median_1t_mpa_sqrt_m": "1T median MPa√m", "t0_c": "T0 °C"}
_GROUPS |= {"valid": "valid", "confidence": "confidence"}
_SPECIMENS = {"specimen": "specimen", "geometry": "geometry", "temperature_c": "T °C", "jc_kj_m2": "Jc kJ/m²"}
_SPECIMENS |= {"kjc_mpa_sqrt_m": "KJc MPa√m", "kjc_limit_mpa_sqrt_m": "limit", "kjc_1t_mpa_sqrt_m": "1T"}
_SPECIMENS |= {"censoring": "censoring", "reason": "left out", "source_file": "file", "source_row": "row"}
_TENSILE = {"specimen": "specimen", "condition": "condition", "temperature_c": "T °C", "modulus_gpa": "E GPa"}
_TENSILE |= {"rp02_mpa": "Rp0.2", "reh_mpa": "ReH", "rel_mpa": "ReL", "rm_mpa": "Rm", "ag_pct": "Ag %"}
_METHODS = ("extremum", "matching", "fractography")


def show(
    context: typer.Context,
    material: Annotated[str | None, typer.Argument(help="Without one, the data sets are listed.")] = None,
    condition: Condition = None,
    orientation: Orientation = None,
    specimens: Annotated[bool, typer.Option("--specimens", help="List every test too.")] = False,
    tensile: Annotated[
        str | None, typer.Option(metavar="SPECIMEN", help="Only this tensile test; --plot draws its curve.")
    ] = None,
    surveillance: Annotated[
        bool,
        typer.Option("--surveillance", help="Only Charpy curves, shifts and projections; --plot draws them."),
    ] = False,
    plot: PlotFile = None,
) -> None:
    """Show a material's results, or list the data sets."""
    if material is None and (condition or orientation or specimens or tensile or surveillance or plot):
        raise typer.BadParameter("these options need a MATERIAL")
    from toughdb.db.connection import snapshot

    with opened(context) as session, snapshot(connection := session.connection):
        if material is None:
            _list_data_sets(connection)
        elif tensile is not None:
            _show_tensile_test(connection, material, condition, tensile, plot)
        elif surveillance:
            show_program(connection, material, plot)
        else:
            _show_material(connection, material, condition, orientation, specimens, plot)


def _show_material(
    connection: "Connection",
    material: str,
    condition: str | None,
    orientation: str | None,
    specimens: bool,
    plot: Path | None,
) -> None:
    from toughdb.db.queries.lookup import (
        find_data_sets,
        find_toughness_set,
        program_of,
        tensile_tests,
        toughness_of,
    )

    data_sets = find_data_sets(connection, material, condition, orientation)
    found = {d["id"]: results for d in data_sets if (results := toughness_of(connection, d["id"]))}
    for results in found.values():
        print_toughness(results)
        explain(code for row in (*results.groups, *results.cleavage) for code in row["warnings"])
        if specimens:
            print_out()
            print_table(_SPECIMENS, results.specimens)
        print_out()
    if not found:
        print_out(f"{material} has no toughness tests.\n")
    if tests := tensile_tests(connection, material, condition):
        _print_tensile(tests)
        print_out()
    if not (condition or orientation):
        print_program(program_of(connection, material))
    if plot:
        from toughdb.plots.master_curve import master_curve

        results = found[find_toughness_set(connection, material, condition, orientation)["id"]]
        save_plot(master_curve(results.t0, results.specimens), plot)


def _show_tensile_test(
    connection: "Connection", material: str, condition: str | None, specimen: str, plot: Path | None
) -> None:
    from toughdb.db.queries.lookup import find_tensile_test, with_trace

    test = find_tensile_test(connection, material, condition, specimen)
    _print_tensile([test])
    for law in ("hollomon", "ramberg_osgood", "swift", "etm"):
        values = [f"{key} {rounded(key, value)}" for key, value in test.items() if key.startswith(law)]
        prose(", ".join(values), "  ", "  ")
    if plot:
        from toughdb.plots.tensile import tensile_plot

        save_plot(tensile_plot(with_trace(connection, test)), plot)


def _print_tensile(tests: "list[Record]") -> None:
    heading("Tensile tests (strengths in MPa)")
    print_table(
        _TENSILE | shown_if_any(tests, overridden="own values", withdrawn_reason="withdrawn", stale="stale"),
        tests,
    )
    explain(code for test in tests for code in test["warnings"])


def _list_data_sets(connection: "Connection") -> None:
    from toughdb.db.connection import records

    query = "SELECT * FROM reports.t0 ORDER BY material, condition, orientation LIMIT %s"
    rows = records(connection, query, [_MOST_DATA_SETS + 1])
    if not rows:
        print_out(
            "There are no toughness tests yet. Load some with `toughdb ingest FILE`, or try `toughdb demo`."
        )
        return
    print_table(_LIST, rows[:_MOST_DATA_SETS], "")
    print_out(CONFIDENCE_CAVEAT)
    if len(rows) > _MOST_DATA_SETS:
        print_err(f"These are the first {_MOST_DATA_SETS}. For all: toughdb sql 'SELECT * FROM reports.t0'")


def print_toughness(results: "Toughness") -> None:
    heading(title_of(results.t0))
    if results.t0["stale"] or any(row["stale"] for row in results.cleavage):
        print_out("  STALE: an input has changed since this was computed. See `toughdb status`.")
    _print_t0(results.t0)
    if groups := [row for row in results.groups if row["geometry"]]:
        print_out()
        heading("T0 at each temperature (E1921-97 method)")
        print_table(_GROUPS, groups)
    sizes: dict[tuple[object, ...], Record] = {}
    for row in results.cleavage:
        if row["method"]:
            sizes.setdefault((row["geometry"], row["thickness_mm"], row["width_mm"]), row)[row["method"]] = (
                _spread(row)
            )
    if sizes:
        print_out()
        heading("Cleavage stress σc in MPa (range, cases)")
        print_table(
            {"geometry": "geometry", "thickness_mm": "B mm"} | {m: m for m in _METHODS}, [*sizes.values()]
        )
        prose(SIGMA_C_CAVEAT, "  ")


def _spread(row: "Record") -> str | None:
    if row["sigma_c_mpa"] is None:
        return None
    return f"{row['sigma_c_mpa']:.0f} ({row['low_mpa']:.0f}–{row['high_mpa']:.0f}, {row['n']})"


def _print_t0(t0: "Record") -> None:
    shown = {key: rounded(key, value) for key, value in t0.items()}
    if t0["t0_c"] is None:
        print_out("  No T0.")
    else:
        spread = "" if t0["t0_sd_c"] is None else f", SD {shown['t0_sd_c']} °C"
        rt_t0 = "" if t0["rt_t0_c"] is None else f"; RT_T0 = {shown['rt_t0_c']} °C"
        heading(f"  T0 = {shown['t0_c']} °C, {'valid' if t0['valid'] else 'NOT VALID'}{spread}{rt_t0}")
    if t0["n_tested"] is not None:
        print_out(
            f"  {counted(t0['n_tested'], 'test')}, {shown['n_used']} used, {shown['n_uncensored']} uncensored;"
            f" their weights sum to {shown['weight_sum']} (1 is needed)"
        )
    if t0["homogeneous"] is not None:
        verdict = "homogeneous" if t0["homogeneous"] else "NOT HOMOGENEOUS"
        print_out(f"  Screened T0 = {shown['t0_screened_c']} °C: {verdict}")
    if t0["confidence"] is not None:
        prose(f"Confidence in ±10 °C: {shown['confidence']}. {CONFIDENCE_CAVEAT}", "  ")
    explain(t0["warnings"])
