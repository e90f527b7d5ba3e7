-- The transaction that changes an input also queues the results that depend on it.

-- Where a changed row belongs. Fields that do not apply to its table are null.
CREATE TYPE derived.place AS (material_id bigint, condition_id bigint, orientation text, item_id bigint);

-- Every writer locks its materials in this order before it touches the queue, so writers cannot deadlock.
CREATE FUNCTION derived.lock_materials(ids bigint[]) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    PERFORM FROM lab.materials WHERE id = ANY(ids) ORDER BY lab.name_key(name) COLLATE "C" FOR NO KEY UPDATE;
END $$;

-- Queue these targets, and those of the same materials that read their results. DO UPDATE, not
-- DO NOTHING: a worker may be computing from the old inputs, and must find its generation gone.
CREATE FUNCTION derived.enqueue(ids bigint[]) RETURNS void LANGUAGE plpgsql
SET plan_cache_mode = force_custom_plan AS $$
BEGIN
    INSERT INTO derived.queue AS q (target_id, analysis, material_id)
    WITH direct AS (SELECT id, analysis, material_id FROM derived.targets WHERE id = ANY(ids))
    SELECT * FROM direct
    UNION
    SELECT t.id, t.analysis, t.material_id
    FROM (
        SELECT DISTINCT d.material_id, a.name FROM direct d JOIN derived.analyses a ON d.analysis = ANY(a.waits_for)
    ) later
    JOIN derived.targets t ON t.material_id = later.material_id AND t.analysis = later.name
    ON CONFLICT (target_id) DO UPDATE
    SET generation = q.generation + 1, attempts = 0, lease = NULL, lease_until = NULL, parked = false, error = NULL,
        queued_at = CASE WHEN q.parked THEN now() ELSE q.queued_at END;
END $$;

-- The targets that rows of one input table bear on. Data sets and targets are created as needed.
CREATE FUNCTION derived.find_targets(changed text, places derived.place[]) RETURNS bigint[] LANGUAGE plpgsql
SET plan_cache_mode = force_custom_plan AS $$
DECLARE
    rule record;
    subject text;
    reached bigint[];
    stale bigint[] := '{}';
BEGIN
    IF EXISTS (
        SELECT FROM derived.dependencies d JOIN derived.analyses a ON a.name = d.analysis
        WHERE d.input = changed AND a.scope = 'data_set' AND d.creates IS NOT NULL
    ) THEN
        INSERT INTO lab.data_sets (condition_id, orientation)
        SELECT condition_id, orientation FROM unnest(places) ORDER BY 1, 2 ON CONFLICT DO NOTHING;
    END IF;
    FOR rule IN
        SELECT * FROM derived.dependencies d JOIN derived.analyses a ON a.name = d.analysis
        WHERE d.input = changed ORDER BY a.name
    LOOP
        subject := CASE rule.scope WHEN 'material' THEN 'p.material_id' WHEN 'item' THEN 'p.item_id' ELSE
            '(SELECT id FROM lab.data_sets d WHERE d.condition_id = p.condition_id
              AND lab.orientation_key(d.orientation) = lab.orientation_key(p.orientation))'
        END;
        IF rule.reach = 'subject' THEN
            EXECUTE format(
                'WITH subjects AS MATERIALIZED (SELECT %s AS id, p.*, %s AS wanted FROM unnest($1) p), created AS (
                    INSERT INTO derived.targets (analysis, subject_id, material_id, condition_id)
                    SELECT $2, id, material_id, CASE WHEN $3 <> ''material'' THEN condition_id END
                    FROM subjects WHERE wanted ORDER BY id ON CONFLICT DO NOTHING RETURNING id
                 )
                 SELECT ARRAY(
                    SELECT id FROM derived.targets WHERE analysis = $2 AND subject_id = ANY(ARRAY(SELECT id FROM subjects))
                    UNION ALL TABLE created
                 )',
                subject, coalesce(rule.creates, 'false')
            ) INTO reached USING places, rule.analysis, rule.scope;
            stale := stale || reached;
        ELSE
            stale := stale || ARRAY(
                SELECT id FROM derived.targets
                WHERE analysis = rule.analysis AND condition_id IN (SELECT condition_id FROM unnest(places))
                UNION
                SELECT id FROM derived.targets
                WHERE analysis = rule.analysis AND material_id IN (
                    SELECT p.material_id FROM unnest(places) p LEFT JOIN lab.conditions c ON c.id = p.condition_id
                    WHERE rule.reach = 'material' OR c.name = 'unirradiated'
                )
            );
        END IF;
    END LOOP;
    RETURN stale;
END $$;

-- A query for the places of some rows of an input table.
CREATE FUNCTION derived.places_query(input text, rows text) RETURNS text LANGUAGE sql STABLE
RETURN format(
    'WITH changed AS NOT MATERIALIZED (%s)
     SELECT array_agg(ROW(p.*)::derived.place) FROM (SELECT DISTINCT * FROM (%s) p (a, b, c, d)) p',
    rows, (SELECT places FROM derived.inputs WHERE name = input)
);

CREATE FUNCTION derived.queue_changes() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    find text := derived.places_query(
        TG_TABLE_NAME,
        CASE TG_OP WHEN 'INSERT' THEN 'TABLE new_rows' ELSE 'TABLE new_rows UNION ALL TABLE old_rows' END
    );
    places derived.place[];
BEGIN
    EXECUTE find INTO places;
    IF places IS NULL THEN
        RETURN NULL;
    END IF;
    PERFORM derived.lock_materials(ARRAY(SELECT DISTINCT material_id FROM unnest(places)));
    IF TG_TABLE_NAME = 'readings' THEN
        -- A reading's data set is its test's, which may have changed while we waited for the lock.
        EXECUTE find INTO places;
    END IF;
    PERFORM derived.enqueue(derived.find_targets(TG_TABLE_NAME, places));
    RETURN NULL;
END $$;

-- For rows that were written while triggers were switched off.
CREATE PROCEDURE derived.create_missing_targets() LANGUAGE plpgsql AS $$
DECLARE
    name text;
    places derived.place[];
BEGIN
    FOR name IN SELECT DISTINCT input FROM derived.dependencies WHERE creates IS NOT NULL LOOP
        EXECUTE derived.places_query(name, format('TABLE lab.%I', name)) INTO places;
        PERFORM derived.find_targets(name, places);
    END LOOP;
END $$;

-- `places` is a query for the places of the rows in `changed`.
CREATE PROCEDURE admin.watch(name text, places text) LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO derived.inputs VALUES (name, places);
    EXECUTE format(
        'CREATE TRIGGER queue_inserts AFTER INSERT ON lab.%I REFERENCING NEW TABLE new_rows
         EXECUTE FUNCTION derived.queue_changes()', name
    );
    EXECUTE format(
        'CREATE TRIGGER queue_updates AFTER UPDATE ON lab.%I REFERENCING OLD TABLE old_rows NEW TABLE new_rows
         EXECUTE FUNCTION derived.queue_changes()', name
    );
END $$;

CALL admin.watch('properties', $$
    SELECT c.material_id, c.id, NULL::text, NULL::bigint FROM changed r JOIN lab.conditions c ON c.id = r.condition_id
$$);
CALL admin.watch('toughness_tests', $$
    SELECT c.material_id, c.id, r.orientation, NULL::bigint
    FROM changed r JOIN lab.specimens s ON s.id = r.specimen_id JOIN lab.conditions c ON c.id = s.condition_id
$$);
CALL admin.watch('readings', $$
    SELECT c.material_id, c.id, t.orientation, NULL::bigint
    FROM changed r JOIN lab.toughness_tests t USING (specimen_id)
    JOIN lab.specimens s ON s.id = r.specimen_id JOIN lab.conditions c ON c.id = s.condition_id
$$);

INSERT INTO derived.analyses (name, scope, waits_for) VALUES
    ('t0', 'data_set', '{}'),
    ('cleavage_stress', 'data_set', '{}');

INSERT INTO derived.dependencies (input, analysis, reach, creates) VALUES
    ('toughness_tests', 't0', 'subject', 'true'),
    ('properties', 't0', 'condition', NULL),
    ('toughness_tests', 'cleavage_stress', 'subject', 'true'),
    ('readings', 'cleavage_stress', 'subject', NULL),
    ('properties', 'cleavage_stress', 'condition', NULL);
