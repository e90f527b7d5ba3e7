-- A data set whose tests have all moved to another has a result without rows, and is not listed.
CREATE OR REPLACE VIEW reports.t0 AS
SELECT d.material, d.condition, d.orientation,
    r.t0_c, coalesce(r.valid, false) AS valid, r.n_tested, r.n_used, r.n_uncensored, r.weight_sum, r.t0_sd_c,
    r.confidence, r.rt_t0_c, r.t0_screened_c, r.homogeneous,
    coalesce(r.warnings, '{not-computed}') AS warnings, d.stale,
    d.id AS data_set_id, h.method_version, h.fingerprint, h.computed_at
FROM derived.live_data_set_states d
LEFT JOIN derived.t0_results r ON r.result_id = d.result_id
LEFT JOIN derived.results h ON h.id = d.result_id
WHERE d.analysis = 't0' AND (r.result_id IS NOT NULL OR d.stale);

CREATE OR REPLACE VIEW reports.t0_history AS
SELECT d.material, d.condition, d.orientation, h.computed_at, h.id = d.result_id AS current,
    r.t0_c, r.valid, r.n_tested, r.n_used, r.n_uncensored, r.t0_sd_c, r.confidence,
    r.warnings, d.stale OR h.id <> d.result_id AS stale,
    d.id AS data_set_id, h.method_version, h.fingerprint
FROM derived.data_set_states d
JOIN derived.results h ON h.target_id = d.target_id
JOIN derived.t0_results r ON r.result_id = h.id
WHERE d.analysis = 't0';

CREATE OR REPLACE VIEW reports.t0_by_temperature AS
SELECT d.material, d.condition, d.orientation,
    r.geometry, r.thickness_mm, r.width_mm, r.temperature_c, r.n_tested, r.n_uncensored, r.k0_mpa_sqrt_m,
    r.kjc_median_mpa_sqrt_m, r.kjc_median_1t_mpa_sqrt_m, r.t0_c, coalesce(r.valid, false) AS valid,
    r.margin_c, r.confidence,
    coalesce(r.warnings, '{not-computed}') AS warnings, d.stale, d.id AS data_set_id
FROM derived.live_data_set_states d
LEFT JOIN derived.group_results r ON r.result_id = d.result_id
WHERE d.analysis = 't0' AND (r.result_id IS NOT NULL OR d.stale);

CREATE OR REPLACE VIEW reports.cleavage_stress AS
SELECT d.material, d.condition, d.orientation,
    r.geometry, r.thickness_mm, r.width_mm, r.method, r.sigma_c_mpa, r.low_mpa, r.high_mpa, r.n, r.n_skipped,
    r.stress_field, r.q_curve,
    coalesce(r.warnings, '{not-computed}') AS warnings, d.stale, d.id AS data_set_id
FROM derived.live_data_set_states d
LEFT JOIN derived.cleavage_results r ON r.result_id = d.result_id
WHERE d.analysis = 'cleavage_stress' AND (r.result_id IS NOT NULL OR d.stale);

CREATE OR REPLACE VIEW reports.specimens AS
SELECT d.material, d.condition, d.orientation, s.name AS specimen, s.geometry,
    t.thickness_mm, t.net_thickness_mm, t.width_mm,
    coalesce(t.a_over_w, t.crack_length_mm / t.width_mm) AS a_over_w,
    t.temperature_c, t.jc_kj_m2, r.kjc_mpa_sqrt_m, r.kjc_limit_mpa_sqrt_m, r.kjc_1t_mpa_sqrt_m,
    r.censoring, r.used, r.reason, r.weight,
    t.outcome, t.kjc_mpa_sqrt_m AS kjc_reported_mpa_sqrt_m, t.crack_growth_mm, t.loading_rate_mpa_sqrt_m_s,
    r.yield_mpa, r.modulus_gpa, t.lab, t.tested_on, t.note, t.extra, t.withdrawn_reason,
    o.name AS source_file, o.sheet AS source_sheet, t.source_row, o.sha256 AS source_sha256,
    o.loaded_by, o.loaded_at,
    coalesce(r.warnings, '{not-computed}') AS warnings, d.stale, d.id AS data_set_id, s.id AS specimen_id
FROM derived.data_set_states d
JOIN lab.specimens s ON s.condition_id = d.condition_id
JOIN lab.toughness_tests t
  ON t.specimen_id = s.id AND lab.orientation_key(t.orientation) = lab.orientation_key(d.orientation)
LEFT JOIN lab.sources o ON o.id = t.source_id
LEFT JOIN derived.specimen_results r ON r.result_id = d.result_id AND r.specimen_id = s.id
WHERE d.analysis = 't0';

CREATE OR REPLACE VIEW reports.fractography AS
SELECT d.material, d.condition, d.orientation, s.name AS specimen, s.geometry, t.temperature_c, t.jc_kj_m2,
    f.rwl_um, f.rwl_max_um, f.code, r.rwl_theory_um, f.note, f.extra, f.withdrawn_reason,
    o.name AS source_file, o.sheet AS source_sheet, f.source_row, o.sha256 AS source_sha256,
    coalesce(r.warnings, CASE WHEN f.withdrawn_reason IS NULL THEN '{not-computed}' ELSE '{}' END::text[]) AS warnings,
    d.stale, d.id AS data_set_id, s.id AS specimen_id, f.id AS reading_id,
    (SELECT k.meaning FROM lab.fractography_codes k WHERE k.code = f.code) AS code_meaning
FROM derived.data_set_states d
JOIN lab.specimens s ON s.condition_id = d.condition_id
JOIN lab.toughness_tests t
  ON t.specimen_id = s.id AND lab.orientation_key(t.orientation) = lab.orientation_key(d.orientation)
JOIN lab.readings f ON f.specimen_id = s.id
LEFT JOIN lab.sources o ON o.id = f.source_id
LEFT JOIN derived.reading_results r ON r.result_id = d.result_id AND r.reading_id = f.id
WHERE d.analysis = 'cleavage_stress';
