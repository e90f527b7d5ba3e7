CREATE OR REPLACE VIEW reports.sources AS
SELECT s.id AS source_id, s.kind, s.name AS source_file, s.sheet AS source_sheet, s.sha256 AS source_sha256,
    octet_length(f.content) AS size_bytes, s.options, s.loaded_by, s.loaded_at
FROM lab.sources s LEFT JOIN lab.source_files f USING (sha256);
