-- A code keeps its meaning, since readings were made under it. Only one that a backup lost may be filled in.
DROP TRIGGER frozen ON lab.fractography_codes;
CREATE FUNCTION lab.refuse_code_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% on lab.fractography_codes is not allowed: a code keeps its meaning', TG_OP
        USING ERRCODE = 'restrict_violation', HINT = 'Add another code, and correct the readings to it.';
END $$;
CREATE TRIGGER frozen BEFORE DELETE OR TRUNCATE OR UPDATE OF code ON lab.fractography_codes
EXECUTE FUNCTION lab.refuse_code_change();
CREATE TRIGGER explained_once BEFORE UPDATE ON lab.fractography_codes FOR EACH ROW WHEN (OLD.meaning <> 'unknown')
EXECUTE FUNCTION lab.refuse_code_change();
