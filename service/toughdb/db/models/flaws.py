"""Flaw cases, and their assessments."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from toughdb.db.models.base import (
    between,
    choice,
    identity,
    label,
    measured,
    modulus,
    plain,
    positive,
    refers,
    result_table,
    strength,
    temperature,
)

ORIGINS = {
    "yield_mpa": "yield_origin",
    "uts_mpa": "uts_origin",
    "modulus_gpa": "modulus_origin",
    "plateau": "plateau_origin",
    "swift_n": "hardening_origin",
    "swift_epsilon0": "hardening_origin",
    "true_curve": "hardening_origin",
    "t0_c": "t0_origin",
    "toughness_mpa_sqrt_m": "toughness_origin",
}
"""For each material input, the column of a result that says where it came from."""

# The condition is a name and not a reference: a case may wait for a capsule of which nothing is stored yet.
flaws = measured(
    "flaws",
    identity(),
    refers("material_id", "lab.materials.id"),
    label("flaw", required=True),
    label("condition"),
    label("orientation"),
    choice("geometry", "M(T)", "C(T)", "SE(B)", "surface-crack"),
    positive("thickness_mm", required=True),
    positive("width_mm", required=True),
    *map(positive, ("crack_length_mm", "crack_depth_mm", "half_length_mm")),
    positive("force_n", 1e13),
    between("membrane_mpa", 0),
    between("bending_mpa", 0),
    temperature(required=True),
    choice("method", "r6-1", "r6-2", "sintap", "swift", required=False),
    choice("plane_strain", "yes", "no", required=False),
    positive("probability", 1),
    choice("allow_invalid_t0", "yes", "no", required=False),
    positive("toughness_mpa_sqrt_m"),
    temperature("t0_c"),
    strength("yield_mpa"),
    strength("uts_mpa"),
    modulus(),
    choice("plateau", "yes", "no", required=False),
    positive("swift_n"),
    between("swift_epsilon0", -1, 1),
    sa.CheckConstraint(
        "CASE geometry WHEN 'surface-crack' THEN num_nonnulls(crack_depth_mm, half_length_mm) = 2"
        " AND num_nonnulls(membrane_mpa, bending_mpa) > 0 AND crack_length_mm IS NULL AND force_n IS NULL"
        " ELSE num_nonnulls(crack_length_mm, force_n) = 2 AND crack_depth_mm IS NULL AND half_length_mm IS NULL END",
        name="values_fit_geometry",
    ),
    sa.CheckConstraint(
        "toughness_mpa_sqrt_m IS NULL OR t0_c IS NULL AND probability IS NULL", name="one_toughness"
    ),
    sa.Index("uq_flaws_key", "material_id", sa.text("lab.name_key(flaw)"), unique=True),
)

assessment_results = result_table(
    "assessment_results",
    *plain(sa.Text, "condition orientation method"),
    refers("data_set_id", "lab.data_sets.id", optional=True),
    *plain(sa.Double, "k_mpa_sqrt_m crack_front_mm reference_stress_mpa lr kr lr_max reserve_factor"),
    *plain(sa.Text, "front_point limited_by"),
    *plain(sa.Double, "critical_force_n critical_membrane_mpa critical_bending_mpa critical_crack_mm"),
    *plain(
        sa.Double, "yield_mpa uts_mpa modulus_gpa swift_n swift_epsilon0 swift_s t0_c toughness_mpa_sqrt_m"
    ),
    sa.Column("plateau", sa.Boolean),
    *plain(sa.Text, " ".join(dict.fromkeys(ORIGINS.values()))),
    *plain(ARRAY(sa.Double), "trace_lr trace_kr"),
    sa.Column("reason", sa.Text),
)
