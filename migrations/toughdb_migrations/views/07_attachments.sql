CREATE OR REPLACE VIEW reports.attachments AS
SELECT a.id AS attachment_id, m.name AS material, c.name AS condition,
    CASE WHEN s.id IS NOT NULL THEN 'toughness' WHEN v.id IS NOT NULL THEN 'charpy'
         WHEN t.id IS NOT NULL THEN 'tensile' ELSE 'material' END AS kind,
    coalesce(s.name, v.specimen, t.specimen) AS specimen, s.geometry,
    a.file_name, a.media_type, octet_length(f.content) AS size_bytes, a.sha256, a.note, a.attached_by, a.attached_at,
    a.withdrawn_reason
FROM lab.attachments a
JOIN lab.source_files f ON f.sha256 = a.sha256
LEFT JOIN lab.specimens s ON s.id = a.specimen_id
LEFT JOIN lab.charpy_tests v ON v.id = a.charpy_id
LEFT JOIN lab.tensile_tests t ON t.id = a.tensile_id
LEFT JOIN lab.conditions c ON c.id = coalesce(s.condition_id, v.condition_id, t.condition_id)
JOIN lab.materials m ON m.id = coalesce(a.material_id, c.material_id);
