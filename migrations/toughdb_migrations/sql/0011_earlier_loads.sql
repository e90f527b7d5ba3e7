-- Give each earlier transaction its load. Its sources and the versions that it replaced share a moment and a user.
-- The triggers are off meanwhile: no value changes, so nothing is to be recorded or queued.

CREATE PROCEDURE admin.number_earlier_loads(tables text[]) LANGUAGE plpgsql AS $$
DECLARE
    name text;
    fixed text;
BEGIN
    EXECUTE format(
        $sql$
        INSERT INTO lab.loads (loaded_at, loaded_by, action, reason)
        SELECT at, who,
            CASE WHEN bool_or(kind <> 'sql') THEN 'ingest' WHEN bool_or(kind = 'sql') THEN 'sql'
                 WHEN bool_and(was_withdrawn) THEN 'restore' ELSE 'withdraw' END,
            min(reason) FILTER (WHERE reason NOT LIKE 'filled in from %%')
        FROM (SELECT loaded_at, loaded_by, kind, NULL::text, NULL::boolean FROM lab.sources %s)
            traces (at, who, kind, reason, was_withdrawn)
        GROUP BY 1, 2 ORDER BY 1, 2
        $sql$,
        (SELECT string_agg(format(
            'UNION ALL SELECT replaced_at, replaced_by, NULL, reason, withdrawn_reason IS NOT NULL FROM audit.%I', t
        ), ' ') FROM unnest(tables[:][1:1]) t)
    );

    ALTER TABLE lab.sources ADD load_id bigint, DISABLE TRIGGER frozen;
    UPDATE lab.sources s SET load_id = l.id FROM lab.loads l WHERE (l.loaded_at, l.loaded_by) = (s.loaded_at, s.loaded_by);
    ALTER TABLE lab.sources ENABLE TRIGGER frozen, ALTER load_id SET DEFAULT lab.current_load(), ALTER load_id SET NOT NULL,
        ADD CONSTRAINT fk_sources_load_id FOREIGN KEY(load_id) REFERENCES lab.loads (id);
    CREATE INDEX ix_sources_load_id ON lab.sources (load_id);
    CREATE TRIGGER journal_inserts AFTER INSERT ON lab.sources REFERENCING NEW TABLE new_rows EXECUTE FUNCTION lab.check_load();

    FOR name, fixed IN SELECT tables[i][1], tables[i][2] FROM generate_subscripts(tables, 1) i LOOP
        CALL admin.add_load_columns(name);
        -- A version was written by the load that replaced the one before it; the first, by the load of its source.
        EXECUTE format(
            'ALTER TABLE lab.%1$I DISABLE TRIGGER USER;
             ALTER TABLE audit.%1$I DISABLE TRIGGER USER;
             UPDATE audit.%1$I a SET replaced_in = v.replaced_in, load_id = v.load_id FROM (
                 SELECT change_id, l.id AS replaced_in,
                     coalesce(lag(l.id) OVER (PARTITION BY r.%2$I ORDER BY change_id), s.load_id) AS load_id
                 FROM audit.%1$I r JOIN lab.sources s ON s.id = r.source_id
                 JOIN lab.loads l ON (l.loaded_at, l.loaded_by) = (r.replaced_at, r.replaced_by)
             ) v WHERE v.change_id = a.change_id;
             UPDATE lab.%1$I r SET load_id = coalesce(
                 (SELECT replaced_in FROM audit.%1$I a WHERE a.%2$I = r.%2$I ORDER BY change_id DESC LIMIT 1),
                 (SELECT load_id FROM lab.sources WHERE id = r.source_id)
             );
             ALTER TABLE lab.%1$I ENABLE TRIGGER USER;
             ALTER TABLE audit.%1$I ENABLE TRIGGER USER',
            name, split_part(fixed, ',', 1)
        );
        CALL admin.index_load_columns(name);
    END LOOP;
    FOR name, fixed IN SELECT tables[i][1], tables[i][2] FROM generate_subscripts(tables, 1) i LOOP
        CALL admin.keep_history(name, fixed);
    END LOOP;
END $$;

CALL admin.number_earlier_loads(ARRAY[
    ['materials', 'id'], ['chemistry', 'id, material_id'], ['properties', 'id, condition_id'],
    ['toughness_tests', 'specimen_id'], ['readings', 'id, specimen_id'],
    ['tensile_tests', 'id, condition_id'], ['tensile_curves', 'test_id'],
    ['charpy_tests', 'id, condition_id'], ['irradiations', 'id, condition_id'],
    ['components', 'id, material_id'], ['flaws', 'id, material_id']
]);
DROP PROCEDURE admin.number_earlier_loads;

CALL admin.create_audit_table('conditions', 'id');
CALL admin.create_audit_table('specimens', 'id');
CALL admin.keep_history('conditions', 'id, name');
CALL admin.keep_history('specimens', 'id, condition_id, geometry, name');
