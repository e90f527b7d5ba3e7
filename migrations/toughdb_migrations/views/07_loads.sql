CREATE OR REPLACE VIEW reports.loads AS
SELECT l.id AS load_id, l.loaded_at, l.loaded_by, l.action, l.detail, l.reason,
    ARRAY(SELECT name FROM lab.sources WHERE load_id = l.id AND kind <> 'sql' GROUP BY name ORDER BY min(id)) AS files,
    written.n - replaced.changed AS added, replaced.changed, replaced.removed,
    (
        SELECT count(DISTINCT (r.source_id, r.source_row))
        FROM lab.sources o JOIN lab.skipped_rows r ON r.source_id = o.id WHERE o.load_id = l.id
    ) AS skipped,
    s.undone, l.undoes
FROM lab.loads l JOIN audit.load_states s ON s.load_id = l.id,
LATERAL (SELECT count(*) AS n FROM audit.versions WHERE load_id = l.id AND replaced_in IS DISTINCT FROM l.id) written,
LATERAL (
    SELECT count(*) FILTER (WHERE NOT removed AND load_id IS DISTINCT FROM l.id)
            - count(*) FILTER (WHERE removed AND load_id = l.id) AS changed,
        count(*) FILTER (WHERE removed) AS removed
    FROM audit.versions WHERE replaced_in = l.id
) replaced;
