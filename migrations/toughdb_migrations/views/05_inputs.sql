CREATE OR REPLACE VIEW reports.sources AS
SELECT s.id AS source_id, s.kind, s.name AS source_file, s.sheet AS source_sheet, s.sha256 AS source_sha256,
    octet_length(f.content) AS size_bytes, s.options, s.loaded_by, s.loaded_at,
    p.name AS profile, s.profile_id, s.load_id,
    (SELECT undone FROM audit.load_states WHERE load_id = s.load_id) AS undone
FROM lab.sources s LEFT JOIN lab.source_files f USING (sha256)
LEFT JOIN lab.profiles p ON p.id = s.profile_id;
