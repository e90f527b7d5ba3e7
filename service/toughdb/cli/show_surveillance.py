"""The surveillance tables of `toughdb show`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from toughdb.cli.output import explain, heading, print_out, print_table, save_plot, shown_if_any
from toughdb.errors import NotFoundError

if TYPE_CHECKING:
    from toughdb.db.connection import Connection
    from toughdb.db.queries.lookup import Program, Record

_SET = {"condition": "condition", "orientation": "orientation"}
_CHARPY = _SET | {"n_tested": "tests", "t28j_c": "T28J °C", "t41j_c": "T41J °C", "t41j_sd_c": "SD"}
_CHARPY |= {"t68j_c": "T68J °C", "upper_shelf_j": "upper shelf J"}
_SHIFTS = _SET | {"fluence_n_cm2": "n/cm²", "t0_shift_c": "ΔT0", "t0_shift_valid": "valid"}
_SHIFTS |= {
    "t41j_shift_c": "ΔT41J",
    "t41j_shift_from": "from",
    "e900_shift_c": "E900",
    "rg199_shift_c": "RG 1.99",
}
_FACTORS = {"table_cf_f": "table °F", "fitted_cf_f": "fitted °F", "n_capsules": "capsules"}
_FACTORS |= {"largest_residual_f": "largest residual °F", "scatter_passes": "scatter passes"}
_COMPONENTS = {"plant": "plant", "component": "component", "efpy": "EFPY", "basis": "basis"}
_COMPONENTS |= {
    "rt_pts_c": "RT_PTS °C",
    "rt_pts_f": "°F",
    "to_limit_c": "to limit °C",
    "limiting": "limiting",
}


def show_program(connection: "Connection", material: str, plot: Path | None) -> None:
    from toughdb.db.queries.lookup import program_of

    program = program_of(connection, material)
    if not (program.charpy or program.factors):
        raise NotFoundError(f"{material} has no Charpy tests, irradiations or components. Load some first.")
    print_program(program)
    if plot:
        from toughdb.plots.surveillance import surveillance_plot

        save_plot(surveillance_plot(program), plot)


def print_program(program: "Program") -> None:
    _section("Charpy curves", _CHARPY, program.charpy)
    _section("Shifts in °C", _SHIFTS, program.shifts)
    _section("Chemistry factor", _FACTORS, [program.factors] if program.factors else [])
    _section("Vessel components", _COMPONENTS, program.components)


def _section(title: str, columns: dict[str, str], rows: Sequence["Record"]) -> None:
    if rows:
        heading(title)
        print_table(columns | shown_if_any(rows, stale="stale"), rows)
        explain(code for row in rows for code in row["warnings"])
        print_out()
