-- Building blocks of the views in `reports`. These are not a public interface.

CREATE OR REPLACE VIEW derived.named_data_sets AS
SELECT d.id, c.material_id, d.condition_id, m.name AS material, c.name AS condition, d.orientation
FROM lab.materials m
JOIN lab.conditions c ON c.material_id = m.id
JOIN lab.data_sets d ON d.condition_id = c.id;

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
