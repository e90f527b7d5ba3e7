CREATE OR REPLACE VIEW reports.assessments AS
SELECT m.name AS material, coalesce(r.condition, f.condition) AS condition,
    CASE WHEN r.result_id IS NULL THEN f.orientation ELSE r.orientation END AS orientation,
    f.flaw, coalesce(r.method, f.method) AS method, r.reserve_factor, r.limited_by, r.lr, r.kr, r.lr_max,
    r.critical_force_n, r.critical_membrane_mpa, r.critical_bending_mpa, r.critical_crack_mm,
    r.k_mpa_sqrt_m, r.front_point, r.crack_front_mm, r.reference_stress_mpa,
    f.condition IS NULL AS follows_highest_t0, f.geometry, f.thickness_mm, f.width_mm,
    f.crack_length_mm, f.crack_depth_mm, f.half_length_mm, f.force_n, f.membrane_mpa, f.bending_mpa,
    coalesce(f.plane_strain = 'yes', false) AS plane_strain, f.temperature_c,
    r.yield_mpa, r.yield_origin, r.uts_mpa, r.uts_origin, r.modulus_gpa, r.modulus_origin, r.plateau, r.plateau_origin,
    r.swift_n, r.swift_epsilon0, r.swift_s, r.hardening_origin,
    r.t0_c, r.t0_origin, r.toughness_mpa_sqrt_m, r.toughness_origin, r.trace_lr, r.trace_kr,
    f.note, f.extra, o.name AS source_file, o.sheet AS source_sheet, f.source_row, o.sha256 AS source_sha256,
    r.reason, coalesce(r.warnings, '{not-computed}') AS warnings, s.stale,
    f.id AS flaw_id, r.data_set_id, h.method_version, h.fingerprint, h.computed_at
FROM lab.materials m
JOIN lab.flaws f ON f.material_id = m.id AND f.withdrawn_reason IS NULL
JOIN derived.states s ON s.subject_id = f.id AND s.analysis = 'assessment'
LEFT JOIN derived.assessment_results r ON r.result_id = s.result_id
LEFT JOIN derived.results h ON h.id = s.result_id
LEFT JOIN lab.sources o ON o.id = f.source_id;
