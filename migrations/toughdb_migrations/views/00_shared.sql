-- Building blocks of the views in `reports`. These are not a public interface.

CREATE OR REPLACE VIEW derived.named_data_sets AS
SELECT d.id, c.material_id, d.condition_id, m.name AS material, c.name AS condition, d.orientation
FROM lab.materials m
JOIN lab.conditions c ON c.material_id = m.id
JOIN lab.data_sets d ON d.condition_id = c.id;

-- Where the rows are that keep a condition or a material in the lists: those that some analysis reads, and that are
-- not withdrawn. A reading or a curve counts only through its test.
DO $$ BEGIN
    EXECUTE 'CREATE OR REPLACE VIEW derived.live_places AS ' || derived.live_places_query(ARRAY(
        SELECT input FROM derived.dependencies WHERE input NOT IN ('materials', 'readings', 'tensile_curves')
    ));
END $$;

-- OFFSET 0 makes it a look-up for each row, and never a scan of all measurements.
CREATE OR REPLACE VIEW derived.live_conditions AS
SELECT c.id, c.material_id, c.name FROM lab.conditions c
WHERE EXISTS (SELECT FROM derived.live_places p WHERE p.condition_id = c.id OFFSET 0);

CREATE OR REPLACE VIEW derived.live_materials AS
SELECT m.id, m.name FROM lab.materials m
WHERE m.withdrawn_reason IS NULL AND num_nonnulls(m.grade, m.product_form, m.heat, m.rt_ndt_c, m.rt_ndt_sd_c, m.note, m.extra) > 0
   OR EXISTS (SELECT FROM derived.live_places p WHERE p.material_id = m.id OFFSET 0);

CREATE OR REPLACE VIEW derived.live_data_sets AS
SELECT * FROM derived.named_data_sets d WHERE NOT EXISTS (SELECT FROM derived.dormant_data_sets WHERE data_set_id = d.id);

-- A result is stale while it is queued, and while one that it reads is parked.
CREATE OR REPLACE VIEW derived.states AS
SELECT t.id AS target_id, t.analysis, t.subject_id, t.material_id, t.result_id,
    EXISTS (SELECT FROM derived.queue q WHERE q.target_id = t.id) OR EXISTS (
        SELECT FROM derived.queue q JOIN derived.analyses a ON q.analysis = ANY(a.waits_for)
        WHERE q.parked AND q.material_id = t.material_id AND a.name = t.analysis
    ) AS stale
FROM derived.targets t;

CREATE OR REPLACE VIEW derived.data_set_states AS
SELECT d.*, s.analysis, s.target_id, s.result_id, s.stale
FROM derived.named_data_sets d
JOIN derived.states s ON s.subject_id = d.id;

-- For results. Views of measurements read data_set_states, so that withdrawn rows stay readable.
CREATE OR REPLACE VIEW derived.live_data_set_states AS
SELECT d.*, s.analysis, s.target_id, s.result_id, s.stale
FROM derived.live_data_sets d
JOIN derived.states s ON s.subject_id = d.id;
