"""Stored results in the terminal. Commands import it when they run, so that `--help` stays quick."""

from pathlib import Path

from toughdb.cli.output import explain, heading, print_err, print_out, print_result, prose, save_plot
from toughdb.db.connection import Connection
from toughdb.db.queries import lookup
from toughdb.db.queries.attachments import attachments_of
from toughdb.db.queries.browse import list_t0
from toughdb.errors import NotFoundError
from toughdb.formatting import counted, title_of
from toughdb.presentation import toughness
from toughdb.presentation.caveats import CONFIDENCE_CAVEAT
from toughdb.presentation.labels import LABELS
from toughdb.presentation.materials import ATTACHMENTS
from toughdb.presentation.rounding import rounded
from toughdb.presentation.surveillance import CHARPY_CURVES, CHEMISTRY_FACTORS, COMPONENTS, SHIFTS
from toughdb.presentation.tensile import TENSILE

_MOST_DATA_SETS = 200


def show_material(
    connection: Connection,
    material: str,
    condition: str | None,
    orientation: str | None,
    specimens: bool,
    plot: Path | None,
) -> None:
    """Each data set's toughness results, then the material's tensile tests and surveillance."""
    data_sets = lookup.find_data_sets(connection, material, condition, orientation)
    found = {d["id"]: results for d in data_sets if (results := lookup.toughness_of(connection, d["id"]))}
    for results in found.values():
        print_toughness(results)
        explain(code for row in (*results.groups, *results.cleavage) for code in row["warnings"])
        if specimens:
            print_out()
            print_result(toughness.SPECIMENS, results.specimens, titled=False)
        print_out()
    if not found:
        print_out(f"{material} has no toughness tests.\n")
    if tests := lookup.tensile_tests(connection, material, condition):
        print_result(TENSILE, tests)
        print_out()
    if not (condition or orientation):
        _print_program(lookup.program_of(connection, material))
    if files := attachments_of(connection, lookup.find_material(connection, material)["name"]):
        print_result(ATTACHMENTS, files)
        print_out()
    if plot:
        from toughdb.plots.master_curve import master_curve

        results = found[lookup.find_toughness_set(connection, material, condition, orientation)["id"]]
        save_plot(master_curve(results.t0, results.specimens), plot)


def show_tensile_test(
    connection: Connection, material: str, condition: str | None, specimen: str, plot: Path | None
) -> None:
    """One tensile test, with its hardening laws."""
    test = lookup.find_tensile_test(connection, material, condition, specimen)
    print_result(TENSILE, [test])
    for law in ("hollomon", "ramberg_osgood", "swift", "etm"):
        values = [f"{key} {rounded(key, value)}" for key, value in test.items() if key.startswith(law)]
        prose(", ".join(values), "  ", "  ")
    if plot:
        from toughdb.plots.tensile import tensile_plot

        save_plot(tensile_plot(lookup.with_trace(connection, test)), plot)


def show_program(connection: Connection, material: str, plot: Path | None) -> None:
    """A material's surveillance alone."""
    program = lookup.program_of(connection, material)
    if not (program.charpy or program.factors):
        raise NotFoundError(f"{material} has no Charpy tests, irradiations or components. Load some first.")
    _print_program(program)
    if plot:
        from toughdb.plots.surveillance import surveillance_plot

        save_plot(surveillance_plot(program), plot)


def _print_program(program: lookup.Program) -> None:
    for table, rows in (
        (CHARPY_CURVES, program.charpy),
        (SHIFTS, program.shifts),
        (CHEMISTRY_FACTORS, [program.factors] if program.factors else []),
        (COMPONENTS, program.components),
    ):
        if rows:
            print_result(table, rows)
            print_out()


def list_data_sets(connection: Connection) -> None:
    """The first data sets, each with its T0."""
    rows = list_t0(connection, _MOST_DATA_SETS + 1)
    if not rows:
        print_out(
            "There are no toughness tests yet. Load some with `toughdb ingest FILE`, or try `toughdb demo`."
        )
        return
    print_result(toughness.DATA_SET_LIST, rows[:_MOST_DATA_SETS], titled=False, indent="")
    print_out(CONFIDENCE_CAVEAT)
    if len(rows) > _MOST_DATA_SETS:
        print_err(f"These are the first {_MOST_DATA_SETS}. For all: toughdb sql 'SELECT * FROM reports.t0'")


def print_toughness(results: lookup.Toughness) -> None:
    """A data set's T0, its groups and its cleavage stress."""
    heading(title_of(results.t0))
    if results.t0["stale"] or any(row["stale"] for row in results.cleavage):
        print_out("  STALE: an input has changed since this was computed. See `toughdb status`.")
    _print_t0(results.t0)
    if groups := [row for row in results.groups if row["geometry"]]:
        print_out()
        print_result(toughness.GROUPS, groups)
    if sizes := toughness.cleavage_stress_by_size(results.cleavage):
        print_out()
        print_result(toughness.CLEAVAGE_STRESS_BY_SIZE, sizes)


def _print_t0(t0: lookup.Record) -> None:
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
