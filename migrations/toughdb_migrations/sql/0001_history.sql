-- Nothing measured is overwritten or deleted.

CREATE FUNCTION lab.refuse() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% on %.% is not allowed: measurements and their history are kept', TG_OP, TG_TABLE_SCHEMA, TG_TABLE_NAME
        USING ERRCODE = 'restrict_violation',
              HINT = 'Withdraw the row instead, with `toughdb withdraw` or by setting its withdrawn_reason.';
END $$;

CREATE FUNCTION lab.keep_old_version() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    reason text := nullif(btrim(current_setting('toughdb.reason', true)), '');
    but_for_withdrawal record := NEW;
BEGIN
    IF NEW IS NOT DISTINCT FROM OLD THEN
        RETURN NULL;
    END IF;
    but_for_withdrawal.withdrawn_reason := OLD.withdrawn_reason;
    IF but_for_withdrawal IS NOT DISTINCT FROM OLD THEN
        reason := coalesce(NEW.withdrawn_reason, reason);
    ELSIF NEW.source_id = OLD.source_id THEN
        -- The new values are not what that file's row says.
        NEW.source_id := lab.sql_source();
        NEW.source_row := NULL;
    END IF;
    IF reason IS NULL THEN
        RAISE EXCEPTION 'a change to lab.% needs a reason', TG_TABLE_NAME
            USING ERRCODE = 'restrict_violation',
                  HINT = 'In the same transaction, first run: SET LOCAL toughdb.reason = ''why''';
    END IF;
    EXECUTE format(
        'INSERT INTO audit.%I SELECT nextval(pg_get_serial_sequence($1, ''change_id'')), now(), lab.acting_user(), $2, ($3).*',
        TG_TABLE_NAME
    ) USING 'audit.' || TG_TABLE_NAME, reason, OLD;
    RETURN NEW;
END $$;

CREATE PROCEDURE admin.freeze(name regclass) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE TRIGGER frozen BEFORE UPDATE OR DELETE OR TRUNCATE ON %s EXECUTE FUNCTION lab.refuse()', name);
END $$;

-- `fixed` lists the columns that say whose measurement a row is.
CREATE PROCEDURE admin.keep_history(name text, fixed text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE TRIGGER kept BEFORE DELETE OR TRUNCATE OR UPDATE OF %s ON lab.%I EXECUTE FUNCTION lab.refuse()', fixed, name);
    EXECUTE format('CREATE TRIGGER versioned BEFORE UPDATE ON lab.%I FOR EACH ROW EXECUTE FUNCTION lab.keep_old_version()', name);
    CALL admin.freeze(format('audit.%I', name)::regclass);
END $$;

-- Much quicker than the default, but not every server has it.
DO $$ BEGIN
    ALTER TABLE lab.source_files ALTER content SET COMPRESSION lz4;
EXCEPTION WHEN feature_not_supported THEN
END $$;

INSERT INTO lab.fractography_codes VALUES ('c', 'certain'), ('p', 'probable'), ('i', 'uncertain');

CALL admin.freeze('lab.source_files');
CALL admin.freeze('lab.sources');
CALL admin.freeze('lab.conditions');
CALL admin.freeze('lab.data_sets');
CALL admin.freeze('lab.specimens');
CALL admin.freeze('lab.fractography_codes');
CALL admin.keep_history('materials', 'id');
CALL admin.keep_history('chemistry', 'id, material_id');
CALL admin.keep_history('properties', 'id, condition_id');
CALL admin.keep_history('toughness_tests', 'specimen_id');
CALL admin.keep_history('readings', 'id, specimen_id');
