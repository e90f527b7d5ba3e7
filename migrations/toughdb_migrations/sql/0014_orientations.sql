-- An orientation written in plain SQL is spelt as the readers spell it, so that TL joins the data set T-L.

-- The choices are those of readers/data/columns.toml, and a test holds the two together.
CREATE FUNCTION lab.orientation_spelling(written text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN written IN ('T-L', 'L-T') THEN written ELSE coalesce(
    '{"tl": "T-L", "lt": "L-T", "ts": "T-S", "st": "S-T", "ls": "L-S", "sl": "S-L", "lc": "L-C", "cl": "C-L",
      "lr": "L-R", "rl": "R-L", "cr": "C-R", "rc": "R-C", "transversetl": "T-L", "longitudinallt": "L-T"}'::jsonb
    ->> lower(regexp_replace(written, '[][\s\u00a0\u2010-\u2015\u2212_.,:;/\\()*+''"-]', '', 'g') COLLATE "C"),
    written
) END;

CREATE FUNCTION lab.spell_orientation() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    -- An undo puts back exactly what was there.
    IF current_setting('toughdb.action', true) = 'undo' AND lab.in_operation() THEN
        RETURN NEW;
    END IF;
    IF TG_OP = 'INSERT' OR NEW.orientation IS DISTINCT FROM OLD.orientation THEN
        NEW.orientation := lab.orientation_spelling(NEW.orientation);
    END IF;
    RETURN NEW;
END $$;

-- A data set that differs only in case is the same one, and keeps its id and its results.
ALTER TABLE lab.data_sets DISABLE TRIGGER frozen;
UPDATE lab.data_sets SET orientation = lab.orientation_spelling(orientation)
WHERE orientation <> lab.orientation_spelling(orientation)
  AND lab.orientation_key(orientation) = lab.orientation_key(lab.orientation_spelling(orientation));
ALTER TABLE lab.data_sets ENABLE TRIGGER frozen;

DO $$
DECLARE
    name text;
    misspelt text := 'orientation <> lab.orientation_spelling(orientation)';
    respell text := 'UPDATE lab.%I SET orientation = lab.orientation_spelling(orientation) WHERE %s';
    row_id bigint;
BEGIN
    PERFORM set_config('toughdb.reason', 'upgrade: one spelling of each orientation', true);
    FOREACH name IN ARRAY '{toughness_tests,tensile_tests,flaws,charpy_tests,irradiations}'::text[] LOOP
        BEGIN
            EXECUTE format(respell, name, misspelt);
        EXCEPTION WHEN unique_violation THEN
            -- Two rows would become one. Only a person can say which is right, so the misspelt one stays apart.
            FOR row_id IN EXECUTE format('SELECT id FROM lab.%I WHERE %s ORDER BY id', name, misspelt) LOOP
                BEGIN
                    EXECUTE format(respell, name, 'id = ' || row_id);
                EXCEPTION WHEN unique_violation THEN
                    RAISE WARNING 'lab.% row % keeps its spelling of the orientation: its twin is stored', name, row_id;
                END;
            END LOOP;
        END;
        -- Triggers fire in the order of their names, and this must come before the one that keeps the history.
        EXECUTE format(
            'CREATE TRIGGER a_spelling BEFORE INSERT OR UPDATE OF orientation ON lab.%I FOR EACH ROW
             WHEN (NEW.orientation <> lab.orientation_spelling(NEW.orientation))
             EXECUTE FUNCTION lab.spell_orientation()', name
        );
    END LOOP;
    PERFORM set_config('toughdb.reason', '', true);
END $$;
