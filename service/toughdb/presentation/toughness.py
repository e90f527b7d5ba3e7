"""The tables of toughness tests, T0 and the cleavage stress."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from toughdb.presentation.caveats import CONFIDENCE_CAVEAT, SIGMA_C_CAVEAT
from toughdb.presentation.rounding import rounded
from toughdb.presentation.table import Record, ResultTable

DATA_SET_LIST = ResultTable(
    "Data sets",
    "material condition orientation n_tested t0_c valid confidence stale",
    labels={"n_tested": "Toughness tests", "valid": "Validity", "stale": "State"},
    short_labels={"n_tested": "tests", "valid": "valid", "stale": "stale"},
)
MATERIAL_DATA_SETS = ResultTable("Data sets", "condition orientation n_tested t0_c valid homogeneous? stale?")
WITHDRAWN_DATA_SETS = ResultTable("Data sets with every test withdrawn", "condition orientation")
REPORTED_DATA_SETS = ResultTable(
    "All data sets", "condition orientation? n_tested t0_c valid homogeneous? confidence doubts"
)
SPECIMENS = ResultTable(
    "Specimens",
    "specimen geometry page:thickness_mm page:width_mm page:a_over_w temperature_c page:crack_growth_mm?"
    " jc_kj_m2?page kjc_mpa_sqrt_m kjc_limit_mpa_sqrt_m kjc_1t_mpa_sqrt_m censoring reason?page source_file"
    " source_row page:doubts page:action_link? page:remark?",
    view="specimens",
    labels={"reason": "Not used", "remark": "Note"},
    short_labels={"reason": "left out"},
)
SPECIMEN_NOTES = ResultTable("Notes on specimens", "specimen note")
GROUPS = ResultTable(
    "T0 at each temperature",
    "geometry thickness_mm temperature_c n_tested n_uncensored page:k0_mpa_sqrt_m kjc_median_1t_mpa_sqrt_m t0_c"
    " page:margin_c valid confidence page:doubts",
    f"By the single-temperature method of 1997, in plane stress. {CONFIDENCE_CAVEAT}",
    view="t0_by_temperature",
    terminal_title="T0 at each temperature (E1921-97 method)",
)
INHOMOGENEITY = ResultTable(
    "Models for inhomogeneous steel",
    "model ta_c tb_c pa mean_c sd_c log_likelihood_gain preferred kjc_5pct_mpa_sqrt_m terminal:t0_5pct_c doubts",
    view="inhomogeneity",
    terminal_note="The 5 % bound is for 1T at the homogeneous T0; beside it, the T0 that alone would give it.",
)
CLEAVAGE_STRESS = ResultTable(
    "Cleavage stress",
    "geometry thickness_mm method sigma_c_mpa low_mpa high_mpa n doubts",
    SIGMA_C_CAVEAT,
    view="cleavage_stress",
)
CLEAVAGE_STRESS_BY_SIZE = ResultTable(
    "Cleavage stress σc in MPa (range, cases)",
    "geometry thickness_mm extremum matching fractography",
    labels={"extremum": "Extremum", "matching": "Matching", "fractography": "Fractography"},
    terminal_note=SIGMA_C_CAVEAT,
)
FRACTOGRAPHY = ResultTable(
    "Fractography",
    "specimen geometry temperature_c rwl_um rwl_max_um? code code_meaning rwl_theory_um source_file source_row"
    " withdrawn_reason? doubts",
    "Only certain (c) and probable (p) readings count for σc.",
    view="fractography",
)
T0_HISTORY = ResultTable(
    "History of T0", "computed_at t0_c valid n_tested n_used n_uncensored", view="t0_history"
)


def remark_on(specimen: Record) -> str:
    """Why a test was withdrawn, and its note."""
    return "; ".join(filter(None, (specimen["withdrawn_reason"], specimen["note"])))


def specimen_notes(specimens: Sequence[Record]) -> list[Record]:
    """The rows of `SPECIMEN_NOTES`: each remark once, with the specimens that it is about."""
    alike = defaultdict(list)
    for specimen in specimens:
        alike[remark_on(specimen)].append(specimen["specimen"])
    return [{"specimen": ", ".join(names), "note": note} for note, names in alike.items() if note]


def cleavage_stress_by_size(estimates: Sequence[Record]) -> list[Record]:
    """The rows of `CLEAVAGE_STRESS_BY_SIZE`: one for each size of specimen, with a column for each method."""
    sizes: dict[tuple[object, ...], dict[str, Any]] = {}
    for row in estimates:
        if row["method"]:
            size = sizes.setdefault((row["geometry"], row["thickness_mm"], row["width_mm"]), dict(row))
            value, low, high = (rounded(name, row[name]) for name in ("sigma_c_mpa", "low_mpa", "high_mpa"))
            size[row["method"]] = (
                None if row["sigma_c_mpa"] is None else f"{value} ({low}–{high}, {row['n']})"
            )
    return [*sizes.values()]
