"""Tensile tests, their raw curves, and what is derived from a curve."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from toughdb.db.models.base import (
    between,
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

CHANNELS = ("force_n", "stress_mpa", "strain", "displacement_mm")
OWN_VALUES = ("modulus_gpa", "rp02_mpa", "reh_mpa", "rel_mpa", "rm_mpa", "ag_pct")

# The values here are the laboratory's own. Each overrides the one that the curve gives.
tensile_tests = measured(
    "tensile_tests",
    identity(),
    refers("condition_id", "lab.conditions.id"),
    label("specimen", required=True),
    label("orientation"),
    temperature(),
    modulus(),
    *map(strength, ("rp02_mpa", "reh_mpa", "rel_mpa", "rm_mpa")),
    between("ag_pct", 0, 200),
    sa.Index("uq_tensile_tests_key", "condition_id", sa.text("lab.name_key(specimen)"), unique=True),
)


def _well_formed(channel: str) -> sa.CheckConstraint:
    return sa.CheckConstraint(
        f"array_ndims({channel}) = 1 AND array_position({channel}, NULL) IS NULL"
        f" AND cardinality({channel}) = cardinality(coalesce(force_n, stress_mpa))",
        name=channel,
    )


# Channels are in recording order, with NaN for a missing sample.
tensile_curves = measured(
    "tensile_curves",
    refers("test_id", "lab.tensile_tests.id", primary_key=True),
    positive("area_mm2"),
    positive("gauge_length_mm"),
    *plain(ARRAY(sa.Double), " ".join(CHANNELS)),
    *map(_well_formed, CHANNELS),
    sa.CheckConstraint(
        "stress_mpa IS NOT NULL OR force_n IS NOT NULL AND area_mm2 IS NOT NULL", name="gives_stress"
    ),
    sa.CheckConstraint("cardinality(coalesce(force_n, stress_mpa)) > 0", name="not_empty"),
)

tensile_results = result_table(
    "tensile_results",
    *plain(sa.Double, " ".join(OWN_VALUES)),
    *plain(sa.Double, "hollomon_k_mpa hollomon_n hollomon_rms_mpa"),
    *plain(sa.Double, "ramberg_osgood_alpha ramberg_osgood_n ramberg_osgood_rms_mpa"),
    *plain(sa.Double, "swift_a_mpa swift_epsilon0 swift_n swift_rms_mpa fit_from_strain fit_to_strain"),
    *plain(sa.Double, "etm_n etm_rms_mpa etm_from_strain etm_to_strain elastic_from_mpa elastic_to_mpa"),
    sa.Column("plateau", sa.Boolean),
    sa.Column("strain_source", sa.Text),
    *plain(ARRAY(sa.Double), "trace_strain trace_stress_mpa"),
    # The values that are sound enough to count among the material's properties.
    *plain(sa.Double, "sound_yield_mpa sound_modulus_gpa sound_uts_mpa"),
    # The properties that it withholds.
    sa.Column("doubted", ARRAY(sa.Text)),
)
