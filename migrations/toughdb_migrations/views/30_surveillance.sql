CREATE OR REPLACE VIEW reports.charpy AS
SELECT d.material, d.condition, d.orientation, r.n_tested,
    r.t41j_c, r.t41j_sd_c, r.t28j_c, r.t28j_sd_c, r.t68j_c, r.t68j_sd_c, r.upper_shelf_j, r.upper_shelf_from,
    r.midpoint_c, r.half_width_c, r.curve_upper_j, r.rms_j,
    r.t_expansion_c, r.t_expansion_sd_c, r.t_shear_c, r.t_shear_sd_c,
    coalesce(r.warnings, '{not-computed}') AS warnings, d.stale, d.id AS data_set_id
FROM derived.live_data_set_states d
LEFT JOIN derived.charpy_results r ON r.result_id = d.result_id
WHERE d.analysis = 'charpy' AND (r.result_id IS NOT NULL OR d.stale);

CREATE OR REPLACE VIEW reports.charpy_tests AS
SELECT d.material, d.condition, d.orientation, t.specimen, t.temperature_c, t.energy_j, t.lateral_expansion_mm,
    t.shear_pct, t.note, t.extra, t.withdrawn_reason,
    o.name AS source_file, o.sheet AS source_sheet, t.source_row, o.sha256 AS source_sha256, d.id AS data_set_id
FROM derived.named_data_sets d
JOIN lab.charpy_tests t
  ON t.condition_id = d.condition_id AND lab.orientation_key(t.orientation) = lab.orientation_key(d.orientation)
LEFT JOIN lab.sources o ON o.id = t.source_id;

CREATE OR REPLACE VIEW derived.surveillance_states AS
SELECT m.name AS material, s.material_id, s.result_id, s.stale
FROM lab.materials m JOIN derived.states s ON s.subject_id = m.id AND s.analysis = 'surveillance';

CREATE OR REPLACE VIEW reports.surveillance AS
SELECT s.material, c.name AS condition, r.orientation, r.plant, r.capsule, r.fluence_n_cm2,
    r.irradiation_temperature_c,
    r.t0_shift_c, r.t0_shift_sd_c, r.t0_shift_valid, r.t41j_shift_c, r.t41j_shift_sd_c, r.t41j_shift_from,
    r.reported_t41j_shift_c, r.upper_shelf_drop_j, r.upper_shelf_drop_pct,
    r.e900_shift_c, r.e900_sd_c, r.e900_extrapolated_c, r.rg199_shift_c,
    r.e900_residual_c, r.rg199_residual_c, r.e900_t0_residual_c, r.rg199_t0_residual_c,
    coalesce(r.warnings, '{not-computed}') AS warnings, s.stale
FROM derived.surveillance_states s
JOIN lab.conditions c ON c.material_id = s.material_id AND c.name <> 'unirradiated'
LEFT JOIN derived.shift_results r ON r.result_id = s.result_id AND r.condition_id = c.id
WHERE CASE WHEN s.stale THEN EXISTS (SELECT FROM derived.live_conditions WHERE id = c.id OFFSET 0) ELSE r.result_id IS NOT NULL END;

CREATE OR REPLACE VIEW reports.chemistry_factors AS
SELECT s.material, NULL::text AS condition, NULL::text AS orientation,
    r.product_form, r.cu_pct, r.ni_pct, r.mn_pct, r.p_pct,
    r.table_cf_f, r.table_cf_f / 1.8 AS table_cf_c, r.fitted_cf_f, r.fitted_cf_f / 1.8 AS fitted_cf_c,
    r.n_capsules, r.n_shifts, r.largest_residual_f, r.scatter_limit_f, r.scatter_passes,
    coalesce(r.warnings, '{not-computed}') AS warnings, s.stale
FROM derived.surveillance_states s
LEFT JOIN derived.factor_results r ON r.result_id = s.result_id
WHERE CASE WHEN s.stale THEN EXISTS (SELECT FROM derived.live_materials WHERE id = s.material_id OFFSET 0) ELSE r.result_id IS NOT NULL END;

CREATE OR REPLACE VIEW derived.component_states AS
SELECT s.material, s.stale, k.id, lab.name_key(k.plant) AS plant_key, k.plant, k.component, k.efpy,
    k.fluence_n_cm2, k.weld_direction, k.wall_thickness_mm, k.credible,
    r.screening_limit_f - r.rt_pts_f AS to_limit_f, r.*
FROM derived.surveillance_states s
JOIN lab.components k ON k.material_id = s.material_id AND k.withdrawn_reason IS NULL
LEFT JOIN derived.projection_results r ON r.result_id = s.result_id AND r.component_id = k.id;

-- Which component is limiting depends on the whole plant, and so does whether that is stale or in doubt.
CREATE OR REPLACE VIEW reports.components AS
SELECT k.plant, k.component, k.material, NULL::text AS condition, NULL::text AS orientation,
    k.efpy, k.efpy = plant.last_efpy AS end_of_life, k.fluence_n_cm2, k.weld_direction, k.wall_thickness_mm,
    k.to_limit_f = plant.least_to_limit_f AS limiting,
    (k.rt_pts_f - 32) / 1.8 AS rt_pts_c, k.rt_pts_f,
    (k.screening_limit_f - 32) / 1.8 AS screening_limit_c, k.screening_limit_f,
    k.to_limit_f / 1.8 AS to_limit_c, k.to_limit_f,
    (k.rt_pts_f - 32) / 1.8 AS art_surface_c, k.rt_pts_f AS art_surface_f,
    (k.art_quarter_f - 32) / 1.8 AS art_quarter_c, k.art_quarter_f,
    (k.art_three_quarter_f - 32) / 1.8 AS art_three_quarter_c, k.art_three_quarter_f,
    (k.rt_ndt_f - 32) / 1.8 AS rt_ndt_c, k.rt_ndt_f, k.shift_f / 1.8 AS shift_c, k.shift_f,
    k.margin_f / 1.8 AS margin_c, k.margin_f,
    coalesce(k.credible = 'yes', false) AS credible, k.basis, k.cf_f, k.table_cf_f, k.fitted_cf_f,
    (k.rt_pts_table_f - 32) / 1.8 AS rt_pts_table_c, k.rt_pts_table_f,
    (k.rt_pts_fitted_f - 32) / 1.8 AS rt_pts_fitted_c, k.rt_pts_fitted_f,
    coalesce(k.warnings, '{not-computed}') || CASE WHEN plant.incomplete THEN '{plant-incomplete}'::text[] END AS warnings,
    plant.stale
FROM derived.component_states k
CROSS JOIN LATERAL (
    SELECT max(o.efpy) AS last_efpy, min(o.to_limit_f) FILTER (WHERE o.efpy = k.efpy) AS least_to_limit_f,
        count(DISTINCT (o.material, lab.name_key(o.component)))
            > count(o.to_limit_f) FILTER (WHERE o.efpy = k.efpy) AS incomplete,
        bool_or(o.stale) AS stale
    FROM derived.component_states o WHERE o.plant_key = k.plant_key
) plant;
