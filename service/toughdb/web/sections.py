"""The tables that the pages and the report share."""

from collections.abc import Sequence
from dataclasses import asdict
from urllib.parse import urlencode

from toughdb.db.connection import Connection, records
from toughdb.db.queries.lookup import Program, Toughness, rows_of
from toughdb.db.queries.measurements import MEASUREMENTS
from toughdb.formatting import exact
from toughdb.operations.changes.history import Event
from toughdb.presentation.caveats import CONFIDENCE_CAVEAT, SIGMA_C_CAVEAT
from toughdb.presentation.labels import LABELS
from toughdb.presentation.rounding import rounded
from toughdb.web.tables import Record, Table, view_csv


def data_set_link(row: Record) -> str:
    return f"/data-sets/{row['data_set_id']}"


def material_link(row: Record) -> str:
    return f"/material?{urlencode({'name': row['material']})}"


def source_link(row: Record) -> str | None:
    return f"/sources/{row['source_sha256']}" if row["source_sha256"] else None


_SOURCE = {"source_file": source_link}


def specimens_table(results: Toughness) -> Table:
    return Table(
        "Specimens",
        "specimen geometry thickness_mm width_mm a_over_w temperature_c crack_growth_mm? jc_kj_m2? kjc_mpa_sqrt_m"
        " kjc_limit_mpa_sqrt_m kjc_1t_mpa_sqrt_m censoring reason? source_file source_row"
        " warnings? stale? action_link? remark?",
        [
            s | {"remark": "; ".join(filter(None, (s["withdrawn_reason"], s["note"])))}
            for s in results.specimens
        ],
        view_csv("specimens", data_set_id=results.t0["data_set_id"]),
        _SOURCE | {"action_link": lambda s: f"/specimens/{s['specimen_id']}/withdraw"},
        anchor=lambda s: f"specimen-{s['specimen_id']}",
        labels={"reason": "Not used", "remark": "Note"},
    )


def toughness_tables(connection: Connection, results: Toughness) -> list[Table]:
    """All but the specimens."""
    own = {"data_set_id": results.t0["data_set_id"]}
    return [
        Table(
            "T0 at each temperature",
            "geometry thickness_mm temperature_c n_tested n_uncensored k0_mpa_sqrt_m kjc_median_1t_mpa_sqrt_m t0_c"
            " margin_c valid confidence warnings? stale?",
            results.groups,
            view_csv("t0_by_temperature", **own),
            note=f"By the single-temperature method of 1997, in plane stress. {CONFIDENCE_CAVEAT}",
        ),
        Table(
            "Models for inhomogeneous steel",
            "model ta_c tb_c pa mean_c sd_c log_likelihood_gain preferred kjc_5pct_mpa_sqrt_m warnings? stale?",
            rows_of(connection, "inhomogeneity", own["data_set_id"], "model"),
            view_csv("inhomogeneity", **own),
        ),
        Table(
            "Cleavage stress",
            "geometry thickness_mm method sigma_c_mpa low_mpa high_mpa n warnings? stale?",
            results.cleavage,
            view_csv("cleavage_stress", **own),
            note=SIGMA_C_CAVEAT,
        ),
        Table(
            "Fractography",
            "specimen geometry temperature_c rwl_um rwl_max_um? code rwl_theory_um source_file source_row"
            " withdrawn_reason? warnings? stale?",
            results.readings,
            view_csv("fractography", **own),
            _SOURCE,
            "Codes: c certain, p probable, i uncertain.",
        ),
    ]


def charpy_tables(fits: Sequence[Record], tests: Sequence[Record], **filters: object) -> list[Table]:
    return [
        Table(
            "Charpy curves",
            "condition orientation? n_tested t28j_c t41j_c t41j_sd_c t68j_c upper_shelf_j t_expansion_c? t_shear_c?"
            " warnings? stale?",
            fits,
            view_csv("charpy", **filters),
            {"condition": data_set_link},
        ),
        Table(
            "Charpy tests",
            "specimen temperature_c energy_j lateral_expansion_mm? shear_pct? source_file source_row withdrawn_reason?",
            tests,
            view_csv("charpy_tests", **filters),
            _SOURCE,
        ),
    ]


def tensile_table(tests: Sequence[Record], **filters: object) -> Table:
    return Table(
        "Tensile tests",
        "specimen condition temperature_c modulus_gpa rp02_mpa reh_mpa? rel_mpa? rm_mpa ag_pct? overridden? source_file"
        " withdrawn_reason? warnings? stale?",
        tests,
        view_csv("tensile", **filters),
        _SOURCE,
    )


def surveillance_tables(
    components: Sequence[Record], shifts: Sequence[Record], factors: Sequence[Record], **filters: object
) -> list[Table]:
    """With `filters` of one plant or of one material; that column is then left out."""
    other = "material" if "plant" in filters else "plant?"
    links = {"material": material_link}
    return [
        Table(
            "Vessel components",
            f"component {other} efpy fluence_n_cm2 basis art_quarter_c art_three_quarter_c rt_pts_c rt_pts_f"
            " screening_limit_f to_limit_c limiting warnings? stale?",
            components,
            view_csv("components", **filters),
            links,
            "The limiting component is the one nearest its screening limit at that service time.",
        ),
        Table(
            "Shifts",
            f"{other} condition orientation? fluence_n_cm2 t0_shift_c? t0_shift_sd_c? t0_shift_valid? t41j_shift_c"
            " upper_shelf_drop_pct? e900_shift_c rg199_shift_c warnings? stale?",
            shifts,
            view_csv("surveillance", **filters),
            links,
        ),
        Table(
            "Chemistry factors",
            "material table_cf_f fitted_cf_f n_capsules largest_residual_f scatter_passes warnings? stale?",
            factors,
            links=links,
            note="Scatter is one of five criteria for credible data. The other four are for the engineer to judge.",
        ),
    ]


def program_tables(program: Program) -> list[Table]:
    factors = [program.factors] if program.factors else []
    return [
        charpy_tables(program.charpy, [], material=program.material)[0],
        *surveillance_tables(program.components, program.shifts, factors, material=program.material),
    ]


def assessments_table(connection: Connection, by: str, key: object) -> Table:
    return Table(
        "Flaw assessments",
        "flaw condition geometry method temperature_c t0_c toughness_mpa_sqrt_m lr kr reserve_factor critical_crack_mm"
        " reason? warnings? stale?",
        rows_of(connection, "assessments", key, "flaw", by=by),
        view_csv("assessments", **{by: key}),
        note="The reserve factor is the critical load over the applied one; below 1 the flaw is not acceptable."
        " It holds no safety factor. Residual and thermal stresses are not covered.",
    )


_FLAW_SIZES = ("thickness_mm", "width_mm", "crack_length_mm", "crack_depth_mm", "half_length_mm")
_FLAW_LOADS = ("force_n", "membrane_mpa", "bending_mpa")
_FLAW_MATERIAL = {
    "yield_mpa": "yield_origin",
    "uts_mpa": "uts_origin",
    "modulus_gpa": "modulus_origin",
    "t0_c": "t0_origin",
    "toughness_mpa_sqrt_m": "toughness_origin",
}


def flaw_inputs_table(cases: Sequence[Record]) -> Table:
    rows = []
    for case in cases:
        sized = [
            f"{LABELS[name]} {exact(case[name])}"
            for name in (*_FLAW_SIZES, *_FLAW_LOADS)
            if case[name] is not None
        ]
        rows.append(
            {
                "flaw": case["flaw"],
                "input": "Size and load",
                "value": "; ".join(sized),
                "source": case["source_file"],
                "stale": False,
            }
        )
        rows += [
            {
                "flaw": case["flaw"],
                "input": LABELS[name],
                "value": rounded(name, case[name]),
                "source": case[origin],
                "stale": case["stale"],
            }
            for name, origin in _FLAW_MATERIAL.items()
            if case[name] is not None
        ]
    return Table("Inputs of the flaw assessments", "flaw input value source stale?", rows)


def material_tables(connection: Connection, material: Record) -> list[Table]:
    """What was declared of a material."""
    described, chemistry, properties = (
        MEASUREMENTS[kind].rows(connection, [material["id"]])
        for kind in ("materials", "chemistry", "properties")
    )
    contents = {
        row["element"]: ("< " if row["less_than"] else "") + f"{row['weight_pct']:g}"
        for row in chemistry
        if not row["withdrawn_reason"]
    }
    return [
        Table(
            "Material",
            "material grade? product_form? heat? rt_ndt_c? rt_ndt_sd_c? note? withdrawn_reason?",
            described,
        ),
        Table(
            "Chemistry (weight %)",
            " ".join(contents),
            [contents] if contents else [],
            labels={e: e for e in contents},
        ),
        Table(
            "Declared properties",
            "condition temperature_c yield_mpa? uts_mpa? jq_stress_mpa? modulus_gpa? poisson? source_file source_row"
            " withdrawn_reason?",
            sorted(
                properties,
                key=lambda row: (row["condition"] != "unirradiated", row["condition"], row["temperature_c"]),
            ),
        ),
    ]


def t0_history_table(connection: Connection, data_set_id: int) -> Table:
    return Table(
        "History of T0",
        "computed_at t0_c valid n_tested n_used n_uncensored",
        rows_of(connection, "t0_history", data_set_id, "computed_at DESC"),
        view_csv("t0_history", data_set_id=data_set_id),
        most=50,
    )


def events_table(events: Sequence[Event]) -> Table:
    rows = [asdict(event) for event in reversed(events) if event.action != "computed"]
    return Table("Loads and changes", "at by action subject detail reason?", rows)


def sources_table(connection: Connection, material: Record) -> Table:
    """The sources of the values as they now stand."""
    ids = {row["source_id"] for m in MEASUREMENTS.values() for row in m.rows(connection, [material["id"]])}
    rows = records(
        connection, "SELECT * FROM reports.sources WHERE source_id = ANY(%s) ORDER BY source_id", [list(ids)]
    )
    return Table(
        "Source files", "source_file source_sheet? loaded_by loaded_at source_sha256", rows, links=_SOURCE
    )
