"""Toughness specimens, their tests and fractography, and the results computed from them."""

import sqlalchemy as sa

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
    skeleton,
    strength,
    table,
    temperature,
)

specimens = skeleton(
    "specimens",
    identity(),
    refers("condition_id", "lab.conditions.id"),
    choice("geometry", "C(T)", "DC(T)", "SE(B)", "PCCv", "M(T)"),
    label("name", required=True),
    sa.Index("uq_specimens_key", "condition_id", "geometry", sa.text("lab.name_key(name)"), unique=True),
)

toughness_tests = measured(
    "toughness_tests",
    refers("specimen_id", "lab.specimens.id", primary_key=True),
    label("orientation"),
    positive("thickness_mm"),
    positive("net_thickness_mm"),
    positive("width_mm"),
    positive("a_over_w", below=1),
    positive("crack_length_mm"),
    temperature(),
    positive("jc_kj_m2"),
    positive("kjc_mpa_sqrt_m"),
    between("crack_growth_mm", 0),
    choice("outcome", "cleavage", "pop-in", "no-cleavage", "aborted", server_default="cleavage"),
    positive("loading_rate_mpa_sqrt_m_s"),
    strength("yield_mpa"),
    modulus(),
    sa.Column("lab", sa.Text),
    sa.Column("tested_on", sa.Date),
    sa.CheckConstraint("crack_length_mm < width_mm", name="crack_within_width"),
    sa.CheckConstraint("net_thickness_mm <= thickness_mm", name="net_within_gross"),
    sa.CheckConstraint(
        "outcome = 'aborted' OR num_nulls(thickness_mm, width_mm, temperature_c,"
        " coalesce(a_over_w, crack_length_mm), coalesce(jc_kj_m2, kjc_mpa_sqrt_m)) = 0",
        name="complete_unless_aborted",
    ),
    # Finds a test that is being loaded again under another material or condition.
    sa.Index("ix_toughness_tests_value", sa.text("coalesce(jc_kj_m2, kjc_mpa_sqrt_m)"), "temperature_c"),
)

fractography_codes = table(
    "lab.fractography_codes",
    sa.Column("code", sa.Text, primary_key=True),
    sa.Column("meaning", sa.Text, nullable=False),
)

readings = measured(
    "readings",
    identity(),
    refers("specimen_id", "lab.toughness_tests.specimen_id"),
    between("rwl_um", 0, required=True),
    between("rwl_max_um", 0),
    sa.Column("code", sa.Text, sa.ForeignKey("lab.fractography_codes.code"), nullable=False),
    sa.CheckConstraint("rwl_max_um >= rwl_um", name="range_in_order"),
    sa.UniqueConstraint("specimen_id", "rwl_um", "rwl_max_um", "code", postgresql_nulls_not_distinct=True),
)

t0_results = result_table(
    "t0_results",
    *plain(sa.Double, "t0_c weight_sum t0_sd_c confidence rt_t0_c t0_screened_c"),
    *plain(sa.Boolean, "valid homogeneous"),
    *plain(sa.Integer, "n_tested n_used n_uncensored"),
)

specimen_results = result_table(
    "specimen_results",
    refers("specimen_id", "lab.specimens.id"),
    *plain(sa.Double, "kjc_mpa_sqrt_m kjc_limit_mpa_sqrt_m kjc_1t_mpa_sqrt_m weight yield_mpa modulus_gpa"),
    sa.Column("used", sa.Boolean, nullable=False),
    choice("censoring", "limit", "crack-growth", "no-cleavage", required=False),
    sa.Column("reason", sa.Text),
    sa.UniqueConstraint("result_id", "specimen_id"),
)

group_results = result_table(
    "group_results",
    sa.Column("geometry", sa.Text),
    *plain(sa.Double, "thickness_mm width_mm temperature_c k0_mpa_sqrt_m kjc_median_mpa_sqrt_m"),
    *plain(sa.Double, "kjc_median_1t_mpa_sqrt_m t0_c margin_c confidence"),
    *plain(sa.Integer, "n_tested n_uncensored"),
    sa.Column("valid", sa.Boolean),
)

cleavage_results = result_table(
    "cleavage_results",
    *plain(sa.Text, "geometry method stress_field q_curve"),
    *plain(sa.Double, "thickness_mm width_mm sigma_c_mpa low_mpa high_mpa"),
    *plain(sa.Integer, "n n_skipped"),
)

reading_results = result_table(
    "reading_results",
    # No foreign key: an earlier result outlives a reading that is taken back.
    sa.Column("reading_id", sa.BigInteger, nullable=False),
    sa.Column("rwl_theory_um", sa.Double),
    sa.UniqueConstraint("result_id", "reading_id"),
)
