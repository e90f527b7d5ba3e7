-- The queue follows rows that move or leave, at any isolation level, and data sets with no live test are noted.

CREATE TABLE derived.last_writers (
    material_id BIGINT NOT NULL,
    writer TEXT NOT NULL,
    CONSTRAINT pk_last_writers PRIMARY KEY (material_id)
);

CREATE TABLE derived.dormant_data_sets (
    data_set_id BIGINT NOT NULL,
    CONSTRAINT pk_dormant_data_sets PRIMARY KEY (data_set_id)
);

-- Earlier results outlive the rows that they were computed from.
ALTER TABLE derived.reading_results DROP CONSTRAINT IF EXISTS fk_reading_results_reading_id;
ALTER TABLE derived.projection_results DROP CONSTRAINT IF EXISTS fk_projection_results_component_id;

-- Lock these materials and sign as their last writer. False where this transaction had done so for all of them.
-- A lock alone leaves no trace once it is released. The signature does, so a transaction whose snapshot is older
-- than another's change to the material fails here with a serialization error, and cannot queue too little.
CREATE FUNCTION derived.sign_materials(ids bigint[]) RETURNS boolean LANGUAGE plpgsql
SET plan_cache_mode = force_custom_plan AS $$
DECLARE
    -- With the time, since a backup brings the transaction ids of another server.
    own text := pg_current_xact_id() || ' ' || extract(epoch FROM now());
    unsigned bigint[] := ARRAY(
        SELECT unnest(ids) EXCEPT SELECT material_id FROM derived.last_writers WHERE material_id = ANY(ids) AND writer = own
    );
BEGIN
    IF unsigned = '{}' THEN
        RETURN false;
    END IF;
    PERFORM derived.lock_materials(unsigned);
    INSERT INTO derived.last_writers SELECT unnest(unsigned), own ON CONFLICT (material_id) DO UPDATE SET writer = own;
    RETURN true;
END $$;

-- A query for the places of the live rows of these input tables.
CREATE FUNCTION derived.live_places_query(tables text[]) RETURNS text LANGUAGE sql STABLE
RETURN (
    SELECT string_agg(
        format(
            'SELECT * FROM (WITH changed AS NOT MATERIALIZED (SELECT * FROM lab.%I WHERE withdrawn_reason IS NULL) %s)
                 p (material_id, condition_id, orientation, item_id)',
            name, places
        ),
        ' UNION ALL ' ORDER BY name DESC
    )
    FROM derived.inputs WHERE name = ANY(tables)
);

-- The input tables whose rows make up data sets.
CREATE FUNCTION derived.data_set_inputs() RETURNS text[] LANGUAGE sql STABLE
RETURN ARRAY(
    SELECT d.input FROM derived.dependencies d JOIN derived.analyses a ON a.name = d.analysis
    WHERE a.scope = 'data_set' AND d.creates IS NOT NULL
);

-- Note which data sets of these conditions have no live test. The statistics lag behind a large load, so the
-- planner is held to the indexes.
CREATE FUNCTION derived.note_dormant(conditions bigint[]) RETURNS void LANGUAGE plpgsql
SET enable_seqscan = off SET jit = off AS $$
BEGIN
    EXECUTE format(
        'WITH seen AS MATERIALIZED (
            SELECT d.id, EXISTS (
                SELECT FROM (%s) p WHERE p.condition_id = d.condition_id
                  AND lab.orientation_key(p.orientation) = lab.orientation_key(d.orientation) OFFSET 0
            ) AS live
            FROM lab.data_sets d WHERE d.condition_id = ANY($1)
         ), woken AS (
            DELETE FROM derived.dormant_data_sets WHERE data_set_id = ANY(ARRAY(SELECT id FROM seen WHERE live))
         )
         INSERT INTO derived.dormant_data_sets SELECT id FROM seen WHERE NOT live ON CONFLICT DO NOTHING',
        derived.live_places_query(derived.data_set_inputs())
    ) USING conditions;
END $$;

-- Take the targets of items to the places where the items now are, and queue what reads them there. Call it with
-- these targets queued: a worker that stores a result locks the queue's row first too.
CREATE FUNCTION derived.follow_items(changed text, places derived.place[]) RETURNS void LANGUAGE plpgsql
SET plan_cache_mode = force_custom_plan AS $$
DECLARE
    moved bigint[];
BEGIN
    WITH followed AS (
        UPDATE derived.targets t SET material_id = p.material_id, condition_id = p.condition_id
        FROM unnest(places) p, derived.dependencies d JOIN derived.analyses a ON a.name = d.analysis
        WHERE d.input = changed AND d.reach = 'subject' AND a.scope = 'item'
          AND t.analysis = a.name AND t.subject_id = p.item_id
          AND (t.material_id, t.condition_id) IS DISTINCT FROM (p.material_id, p.condition_id)
        RETURNING t.id, t.material_id
    ), requeued AS (
        UPDATE derived.queue q SET material_id = f.material_id FROM followed f WHERE q.target_id = f.id
    )
    SELECT array_agg(id) INTO moved FROM followed;
    IF moved IS NOT NULL THEN
        PERFORM derived.enqueue(moved);
    END IF;
END $$;

-- The trigger's argument, if any, names the input whose dependencies apply in place of the table's own.
CREATE OR REPLACE FUNCTION derived.queue_changes() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    input text := coalesce(TG_ARGV[0], TG_TABLE_NAME);
    find text := derived.places_query(TG_TABLE_NAME, CASE TG_OP
        WHEN 'INSERT' THEN 'TABLE new_rows' WHEN 'DELETE' THEN 'TABLE old_rows'
        ELSE 'TABLE new_rows UNION ALL TABLE old_rows'
    END);
    places derived.place[];
BEGIN
    -- A row's place follows its parents, which may have moved while we waited for the lock.
    LOOP
        EXECUTE find INTO places;
        EXIT WHEN NOT derived.sign_materials(ARRAY(SELECT DISTINCT material_id FROM unnest(places)));
    END LOOP;
    IF places IS NULL THEN
        RETURN NULL;
    END IF;
    PERFORM derived.enqueue(derived.find_targets(input, places));
    IF input = ANY(derived.data_set_inputs()) THEN
        PERFORM derived.note_dormant(ARRAY(SELECT DISTINCT condition_id FROM unnest(places)));
    END IF;
    IF TG_OP <> 'DELETE' AND EXISTS (SELECT FROM unnest(places) WHERE item_id IS NOT NULL) THEN
        EXECUTE derived.places_query(TG_TABLE_NAME, 'TABLE new_rows') INTO places;
        PERFORM derived.follow_items(input, places);
    END IF;
    RETURN NULL;
END $$;

-- A condition's name says whether it is the baseline and which flaws it governs, and it stands in results.
-- So a new name queues all of the material, and may call for results where there were none.
CREATE FUNCTION derived.queue_renamed_conditions() RETURNS trigger LANGUAGE plpgsql
SET plan_cache_mode = force_custom_plan AS $$
DECLARE
    renamed bigint[];
    owners bigint[];
    source record;
    found_places derived.place[];
BEGIN
    SELECT array_agg(n.id), array_agg(DISTINCT n.material_id) INTO renamed, owners
    FROM new_rows n JOIN old_rows o USING (id) WHERE n.name <> o.name;
    IF renamed IS NULL THEN
        RETURN NULL;
    END IF;
    PERFORM derived.sign_materials(owners);
    FOR source IN
        SELECT * FROM derived.inputs WHERE name IN (SELECT input FROM derived.dependencies WHERE creates IS NOT NULL)
    LOOP
        EXECUTE format(
            'WITH changed AS NOT MATERIALIZED (TABLE lab.%I) SELECT array_agg(ROW(p.*)::derived.place)
             FROM (SELECT DISTINCT * FROM (%s) p (a, b, c, d) WHERE b = ANY($1)) p',
            source.name, source.places
        ) INTO found_places USING renamed;
        PERFORM derived.find_targets(source.name, found_places) WHERE found_places IS NOT NULL;
    END LOOP;
    PERFORM derived.enqueue(ARRAY(SELECT id FROM derived.targets WHERE material_id = ANY(owners)));
    RETURN NULL;
END $$;

-- For rows that were written while triggers were switched off.
CREATE OR REPLACE PROCEDURE derived.create_missing_targets() LANGUAGE plpgsql AS $$
DECLARE
    name text;
    places derived.place[];
BEGIN
    PERFORM derived.lock_materials(ARRAY(SELECT id FROM lab.materials));
    FOR name IN SELECT DISTINCT input FROM derived.dependencies WHERE creates IS NOT NULL LOOP
        EXECUTE derived.places_query(name, format('TABLE lab.%I', name)) INTO places;
        PERFORM derived.find_targets(name, places);
    END LOOP;
    PERFORM derived.note_dormant(ARRAY(SELECT id FROM lab.conditions));
END $$;

CREATE PROCEDURE admin.watch_deletes(name text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format(
        'CREATE OR REPLACE TRIGGER queue_deletes AFTER DELETE ON lab.%I REFERENCING OLD TABLE old_rows
         EXECUTE FUNCTION derived.queue_changes()', name
    );
END $$;

-- `places` is a query for the places of the rows in `changed`.
CREATE OR REPLACE PROCEDURE admin.watch(name text, places text) LANGUAGE plpgsql AS $$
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
    CALL admin.watch_deletes(name);
END $$;

DO $$
DECLARE
    watched text;
BEGIN
    FOR watched IN SELECT name FROM derived.inputs LOOP
        CALL admin.watch_deletes(watched);
    END LOOP;
END $$;

-- A specimen takes its test along, so a change to it is a change to the test, on both sides.
INSERT INTO derived.inputs VALUES ('specimens', $$
    SELECT c.material_id, c.id, t.orientation, NULL::bigint
    FROM changed s JOIN lab.toughness_tests t ON t.specimen_id = s.id JOIN lab.conditions c ON c.id = s.condition_id
$$);
CREATE TRIGGER queue_updates AFTER UPDATE ON lab.specimens REFERENCING OLD TABLE old_rows NEW TABLE new_rows
EXECUTE FUNCTION derived.queue_changes('toughness_tests');

-- An empty condition bears on no result, so only its name is watched.
DROP TRIGGER queue_inserts ON lab.conditions;
DROP TRIGGER queue_deletes ON lab.conditions;
CREATE OR REPLACE TRIGGER queue_updates AFTER UPDATE ON lab.conditions
REFERENCING OLD TABLE old_rows NEW TABLE new_rows EXECUTE FUNCTION derived.queue_renamed_conditions();
DELETE FROM derived.dependencies WHERE input = 'conditions';
DELETE FROM derived.inputs WHERE name = 'conditions';

SELECT derived.note_dormant(ARRAY(SELECT id FROM lab.conditions));

-- Flaws are no longer led to a condition with nothing live.
DO $$ BEGIN
    EXECUTE format(
        'SELECT derived.enqueue(ARRAY(
            SELECT t.id FROM derived.targets t JOIN lab.conditions c USING (material_id)
            WHERE t.analysis = ''assessment'' AND NOT EXISTS (SELECT FROM (%s) p WHERE p.condition_id = c.id OFFSET 0)
         ))',
        derived.live_places_query('{toughness_tests, charpy_tests, tensile_tests, properties, irradiations}')
    );
END $$;
