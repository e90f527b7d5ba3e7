CREATE OR REPLACE VIEW reports.skipped_rows AS
SELECT r.source_id, s.name AS source_file, s.sheet AS source_sheet, r.source_row, r.header AS source_column,
    r.kind, r.material, r.condition, r.orientation, r.specimen, r.code, r.problem, r.cells,
    s.sha256 AS source_sha256, s.loaded_by, s.loaded_at
FROM lab.skipped_rows r JOIN lab.sources s ON s.id = r.source_id
WHERE NOT (SELECT undone FROM audit.load_states WHERE load_id = s.load_id);
