"""Charpy tests, irradiations and vessel components, and the results computed from them."""

import sqlalchemy as sa

from toughdb.db.models.base import (
    between,
    choice,
    identity,
    label,
    measured,
    plain,
    positive,
    refers,
    result_table,
    temperature,
)

_HIGHEST_FLUENCE_N_CM2 = 1e24

charpy_tests = measured(
    "charpy_tests",
    identity(),
    refers("condition_id", "lab.conditions.id"),
    label("orientation"),
    label("specimen", required=True),
    temperature(required=True),
    between("energy_j", 0, required=True),
    between("lateral_expansion_mm", 0, 10),
    between("shear_pct", 0, 100),
    sa.Index(
        "uq_charpy_tests_key",
        "condition_id",
        sa.text("lab.orientation_key(orientation)"),
        sa.text("lab.name_key(specimen)"),
        unique=True,
    ),
)

irradiations = measured(
    "irradiations",
    identity(),
    refers("condition_id", "lab.conditions.id"),
    label("orientation"),
    label("plant"),
    label("capsule"),
    positive("fluence_n_cm2", _HIGHEST_FLUENCE_N_CM2, required=True),
    positive("flux_n_cm2_s", _HIGHEST_FLUENCE_N_CM2),
    temperature("irradiation_temperature_c"),
    sa.Column("withdrawn_on", sa.Date),
    between("reported_t41j_shift_c", -200, 1000),
    sa.Index("uq_irradiations_key", "condition_id", sa.text("lab.orientation_key(orientation)"), unique=True),
)

components = measured(
    "components",
    identity(),
    refers("material_id", "lab.materials.id"),
    label("plant", required=True),
    label("component", required=True),
    between("efpy", 0, 200, required=True),
    positive("fluence_n_cm2", _HIGHEST_FLUENCE_N_CM2, required=True),
    choice("weld_direction", "axial", "circumferential", required=False),
    positive("wall_thickness_mm"),
    temperature("irradiation_temperature_c"),
    choice("credible", "yes", "no", required=False),
    between("vessel_cu_pct", 0, 100),
    between("vessel_ni_pct", 0, 100),
    temperature("rt_ndt_c"),
    between("rt_ndt_sd_c", 0),
    sa.Index(
        "uq_components_key",
        "material_id",
        sa.text("lab.name_key(plant)"),
        sa.text("lab.name_key(component)"),
        "efpy",
        unique=True,
    ),
    sa.Index("ix_components_plant", sa.text("lab.name_key(plant)"), "efpy"),
)

charpy_results = result_table(
    "charpy_results",
    sa.Column("n_tested", sa.Integer),
    *plain(sa.Double, "t28j_c t28j_sd_c t41j_c t41j_sd_c t68j_c t68j_sd_c upper_shelf_j"),
    sa.Column("upper_shelf_from", sa.Text),
    *plain(sa.Double, "curve_upper_j midpoint_c half_width_c rms_j"),
    *plain(sa.Double, "t_expansion_c t_expansion_sd_c t_shear_c t_shear_sd_c"),
)

shift_results = result_table(
    "shift_results",
    refers("condition_id", "lab.conditions.id"),
    *plain(sa.Text, "orientation plant capsule t41j_shift_from"),
    *plain(sa.Double, "fluence_n_cm2 irradiation_temperature_c reported_t41j_shift_c"),
    *plain(sa.Double, "t0_shift_c t0_shift_sd_c t41j_shift_c t41j_shift_sd_c"),
    sa.Column("t0_shift_valid", sa.Boolean),
    *plain(sa.Double, "upper_shelf_drop_j upper_shelf_drop_pct e900_shift_c e900_sd_c e900_extrapolated_c"),
    *plain(
        sa.Double, "rg199_shift_c e900_residual_c rg199_residual_c e900_t0_residual_c rg199_t0_residual_c"
    ),
)

factor_results = result_table(
    "factor_results",
    sa.Column("product_form", sa.Text),
    *plain(sa.Double, "cu_pct ni_pct mn_pct p_pct table_cf_f fitted_cf_f largest_residual_f scatter_limit_f"),
    *plain(sa.Integer, "n_capsules n_shifts"),
    sa.Column("scatter_passes", sa.Boolean),
)

projection_results = result_table(
    "projection_results",
    # No foreign key: an earlier result outlives a component that is taken back.
    sa.Column("component_id", sa.BigInteger, nullable=False),
    sa.Column("basis", sa.Text),
    *plain(sa.Double, "cf_f table_cf_f fitted_cf_f rt_ndt_f shift_f margin_f rt_pts_f"),
    *plain(sa.Double, "art_quarter_f art_three_quarter_f rt_pts_table_f rt_pts_fitted_f screening_limit_f"),
    sa.UniqueConstraint("result_id", "component_id"),
)
