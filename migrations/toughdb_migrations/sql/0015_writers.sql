-- What lets a login write in lab with no right on audit, derived or the record of sources and loads.

-- Only a login that could write the history anyway may act under another name.
CREATE OR REPLACE FUNCTION lab.acting_user() RETURNS text LANGUAGE sql STABLE
RETURN CASE
    WHEN has_table_privilege(coalesce(nullif(current_setting('role'), 'none'), session_user), 'audit.materials', 'INSERT')
    THEN coalesce(nullif(current_setting('toughdb.user', true), ''), session_user)
    ELSE session_user
END;

-- Anyone can set the variable, so it counts only where it names this transaction's own source.
CREATE OR REPLACE FUNCTION lab.sql_source() RETURNS bigint LANGUAGE plpgsql SECURITY DEFINER AS $$
DECLARE
    source bigint := nullif(current_setting('toughdb.sql_source', true), '');
BEGIN
    IF NOT EXISTS (
        SELECT FROM lab.sources WHERE id = source AND loaded_at = now() AND loaded_by = lab.acting_user()
    ) THEN
        INSERT INTO lab.sources (kind, name) VALUES ('sql', 'SQL') RETURNING id INTO source;
        PERFORM set_config('toughdb.sql_source', source::text, true);
    END IF;
    RETURN source;
END $$;

-- Triggers run as the owner. Nobody else may execute their functions, or they could hang them on a table of their own.
-- CREATE OR REPLACE drops these attributes, so a revision that adds or replaces such a function calls this again.
CREATE PROCEDURE admin.secure_functions() LANGUAGE plpgsql AS $$
DECLARE
    f record;
BEGIN
    FOR f IN
        SELECT oid::regprocedure AS name, prosecdef OR prorettype = 'trigger'::regtype AS as_owner FROM pg_proc
        WHERE pronamespace IN ('lab'::regnamespace, 'derived'::regnamespace)
          AND proowner = (SELECT nspowner FROM pg_namespace WHERE nspname = 'lab')
          AND (prosecdef OR prorettype = 'trigger'::regtype OR proname = 'in_operation')
    LOOP
        EXECUTE format('ALTER FUNCTION %s SET search_path = pg_catalog, pg_temp', f.name);
        IF f.as_owner THEN
            EXECUTE format('ALTER FUNCTION %1$s SECURITY DEFINER; REVOKE ALL ON FUNCTION %1$s FROM PUBLIC', f.name);
        END IF;
    END LOOP;
END $$;
CALL admin.secure_functions();
