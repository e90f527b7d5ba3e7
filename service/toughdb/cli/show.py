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
    print_result,
    prose,
    save_plot,
)
from toughdb.errors import NotFoundError
from toughdb.formatting import counted, title_of
from toughdb.presentation.caveats import CONFIDENCE_CAVEAT
from toughdb.presentation.rounding import rounded

if TYPE_CHECKING:
    from toughdb.db.connection import Connection
    from toughdb.db.queries.lookup import Program, Record, Toughness

_MOST_DATA_SETS = 200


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
            _show_program(connection, material, plot)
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
    from toughdb.presentation.tensile import TENSILE
    from toughdb.presentation.toughness import SPECIMENS

    data_sets = find_data_sets(connection, material, condition, orientation)
    found = {d["id"]: results for d in data_sets if (results := toughness_of(connection, d["id"]))}
    for results in found.values():
        print_toughness(results)
        explain(code for row in (*results.groups, *results.cleavage) for code in row["warnings"])
        if specimens:
            print_out()
            print_result(SPECIMENS, results.specimens, titled=False)
        print_out()
    if not found:
        print_out(f"{material} has no toughness tests.\n")
    if tests := tensile_tests(connection, material, condition):
        print_result(TENSILE, tests)
        print_out()
    if not (condition or orientation):
        _print_program(program_of(connection, material))
    if plot:
        from toughdb.plots.master_curve import master_curve

        results = found[find_toughness_set(connection, material, condition, orientation)["id"]]
        save_plot(master_curve(results.t0, results.specimens), plot)


def _show_tensile_test(
    connection: "Connection", material: str, condition: str | None, specimen: str, plot: Path | None
) -> None:
    from toughdb.db.queries.lookup import find_tensile_test, with_trace
    from toughdb.presentation.tensile import TENSILE

    test = find_tensile_test(connection, material, condition, specimen)
    print_result(TENSILE, [test])
    for law in ("hollomon", "ramberg_osgood", "swift", "etm"):
        values = [f"{key} {rounded(key, value)}" for key, value in test.items() if key.startswith(law)]
        prose(", ".join(values), "  ", "  ")
    if plot:
        from toughdb.plots.tensile import tensile_plot

        save_plot(tensile_plot(with_trace(connection, test)), plot)


def _show_program(connection: "Connection", material: str, plot: Path | None) -> None:
    from toughdb.db.queries.lookup import program_of

    program = program_of(connection, material)
    if not (program.charpy or program.factors):
        raise NotFoundError(f"{material} has no Charpy tests, irradiations or components. Load some first.")
    _print_program(program)
    if plot:
        from toughdb.plots.surveillance import surveillance_plot

        save_plot(surveillance_plot(program), plot)


def _print_program(program: "Program") -> None:
    from toughdb.presentation.surveillance import CHARPY_CURVES, CHEMISTRY_FACTORS, COMPONENTS, SHIFTS

    for table, rows in (
        (CHARPY_CURVES, program.charpy),
        (SHIFTS, program.shifts),
        (CHEMISTRY_FACTORS, [program.factors] if program.factors else []),
        (COMPONENTS, program.components),
    ):
        if rows:
            print_result(table, rows)
            print_out()


def _list_data_sets(connection: "Connection") -> None:
    from toughdb.db.queries.browse import list_t0
    from toughdb.presentation.toughness import DATA_SET_LIST

    rows = list_t0(connection, _MOST_DATA_SETS + 1)
    if not rows:
        print_out(
            "There are no toughness tests yet. Load some with `toughdb ingest FILE`, or try `toughdb demo`."
        )
        return
    print_result(DATA_SET_LIST, rows[:_MOST_DATA_SETS], titled=False, indent="")
    print_out(CONFIDENCE_CAVEAT)
    if len(rows) > _MOST_DATA_SETS:
        print_err(f"These are the first {_MOST_DATA_SETS}. For all: toughdb sql 'SELECT * FROM reports.t0'")


def print_toughness(results: "Toughness") -> None:
    """A data set's T0, its groups and its cleavage stress."""
    from toughdb.presentation.toughness import CLEAVAGE_STRESS_BY_SIZE, GROUPS, cleavage_stress_by_size

    heading(title_of(results.t0))
    if results.t0["stale"] or any(row["stale"] for row in results.cleavage):
        print_out("  STALE: an input has changed since this was computed. See `toughdb status`.")
    _print_t0(results.t0)
    if groups := [row for row in results.groups if row["geometry"]]:
        print_out()
        print_result(GROUPS, groups)
    if sizes := cleavage_stress_by_size(results.cleavage):
        print_out()
        print_result(CLEAVAGE_STRESS_BY_SIZE, sizes)


def _print_t0(t0: "Record") -> None:
    from toughdb.presentation.labels import LABELS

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
        prose(f"{LABELS['confidence']}: {shown['confidence']}. {CONFIDENCE_CAVEAT}", "  ")
    explain(t0["warnings"])
