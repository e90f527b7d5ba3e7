-- Queue the results whose tests have unread cells that may show irradiation. The pattern takes in more than the
-- analyses warn of: a result whose inputs turn out unchanged stands, and is not computed again.
SELECT derived.enqueue(ARRAY(
    WITH tests AS (
        SELECT 't0' AS analysis, s.condition_id, t.orientation, t.extra
        FROM lab.toughness_tests t JOIN lab.specimens s ON s.id = t.specimen_id
        UNION ALL
        SELECT 'charpy', condition_id, orientation, extra FROM lab.charpy_tests
    )
    SELECT DISTINCT a.id
    FROM tests t
    JOIN lab.data_sets d
      ON d.condition_id = t.condition_id AND lab.orientation_key(d.orientation) = lab.orientation_key(t.orientation)
    JOIN derived.targets a ON a.analysis = t.analysis AND a.subject_id = d.id
    WHERE t.extra::text ~* ANY(ARRAY[
        'irr|bestr|radiat|neutron|baseline|flu[eêxs]|dos[eia]|dpa|displacements? per|nvt|efp|phi.?t|φ|Φ',
        'psul|kapsel|probensatz|n.{1,3}m.{0,2}[2²]|\d ?(e\+?|[x×*] ?10\^?)[12]\d'
    ])
));
