CREATE OR REPLACE VIEW reports.aliases AS
SELECT a.name AS alias, m.name AS material, c.name AS condition, s.loaded_by, s.loaded_at
FROM lab.aliases a
JOIN lab.materials m ON m.id = a.material_id
LEFT JOIN lab.conditions c ON c.id = a.condition_id
JOIN lab.sources s ON s.id = a.source_id
WHERE a.withdrawn_reason IS NULL;
