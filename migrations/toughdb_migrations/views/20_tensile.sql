CREATE OR REPLACE VIEW reports.tensile AS
SELECT m.name AS material, c.name AS condition, t.orientation, t.specimen, t.temperature_c,
    coalesce(t.modulus_gpa, r.modulus_gpa) AS modulus_gpa,
    coalesce(t.rp02_mpa, r.rp02_mpa) AS rp02_mpa,
    coalesce(t.reh_mpa, r.reh_mpa) AS reh_mpa,
    coalesce(t.rel_mpa, r.rel_mpa) AS rel_mpa,
    coalesce(t.rm_mpa, r.rm_mpa) AS rm_mpa,
    coalesce(t.ag_pct, r.ag_pct) AS ag_pct,
    array_remove(ARRAY[
        CASE WHEN t.modulus_gpa IS NOT NULL THEN 'modulus_gpa' END, CASE WHEN t.rp02_mpa IS NOT NULL THEN 'rp02_mpa' END,
        CASE WHEN t.reh_mpa IS NOT NULL THEN 'reh_mpa' END, CASE WHEN t.rel_mpa IS NOT NULL THEN 'rel_mpa' END,
        CASE WHEN t.rm_mpa IS NOT NULL THEN 'rm_mpa' END, CASE WHEN t.ag_pct IS NOT NULL THEN 'ag_pct' END
    ], NULL) AS overridden,
    r.modulus_gpa AS derived_modulus_gpa, r.rp02_mpa AS derived_rp02_mpa, r.reh_mpa AS derived_reh_mpa,
    r.rel_mpa AS derived_rel_mpa, r.rm_mpa AS derived_rm_mpa, r.ag_pct AS derived_ag_pct,
    CASE WHEN counts THEN coalesce(t.rp02_mpa, r.sound_yield_mpa, t.rel_mpa, t.reh_mpa) END AS used_yield_mpa,
    CASE WHEN counts THEN coalesce(t.rm_mpa, r.sound_uts_mpa) END AS used_uts_mpa,
    CASE WHEN counts THEN coalesce(t.modulus_gpa, r.sound_modulus_gpa) END AS used_modulus_gpa,
    r.plateau, r.strain_source, r.elastic_from_mpa, r.elastic_to_mpa,
    r.hollomon_k_mpa, r.hollomon_n, r.hollomon_rms_mpa,
    r.ramberg_osgood_alpha, r.ramberg_osgood_n, r.ramberg_osgood_rms_mpa,
    r.swift_a_mpa, r.swift_epsilon0, r.swift_n, r.swift_rms_mpa, r.fit_from_strain, r.fit_to_strain,
    r.etm_n, r.etm_rms_mpa, r.etm_from_strain, r.etm_to_strain,
    k.area_mm2, k.gauge_length_mm, t.note, t.extra, t.withdrawn_reason,
    o.name AS source_file, o.sheet AS source_sheet, coalesce(k.source_row, t.source_row) AS source_row,
    o.sha256 AS source_sha256,
    coalesce(r.warnings, '{not-computed}') AS warnings, s.stale, t.id AS tensile_id, t.condition_id,
    coalesce(CASE WHEN counts THEN r.doubted END, '{}') AS doubted
FROM lab.materials m
JOIN lab.conditions c ON c.material_id = m.id
JOIN lab.tensile_tests t ON t.condition_id = c.id
JOIN derived.states s ON s.subject_id = t.id AND s.analysis = 'tensile'
LEFT JOIN derived.tensile_results r ON r.result_id = s.result_id
LEFT JOIN lab.tensile_curves k ON k.test_id = t.id
LEFT JOIN lab.sources o ON o.id = coalesce(k.source_id, t.source_id)
CROSS JOIN LATERAL (SELECT t.withdrawn_reason IS NULL AND t.temperature_c IS NOT NULL AS counts) test;

CREATE OR REPLACE VIEW reports.tensile_traces AS
SELECT t.material, t.condition, t.orientation, t.specimen, r.trace_strain, r.trace_stress_mpa,
    t.warnings, t.stale, t.tensile_id
FROM reports.tensile t
JOIN derived.targets s ON s.subject_id = t.tensile_id AND s.analysis = 'tensile'
LEFT JOIN derived.tensile_results r ON r.result_id = s.result_id;
