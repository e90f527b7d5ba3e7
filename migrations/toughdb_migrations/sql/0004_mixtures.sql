CREATE TABLE derived.mixture_results (
    result_id BIGINT NOT NULL,
    position INTEGER NOT NULL,
    model TEXT NOT NULL,
    n_used INTEGER NOT NULL,
    t0_c DOUBLE PRECISION,
    ta_c DOUBLE PRECISION,
    tb_c DOUBLE PRECISION,
    pa DOUBLE PRECISION,
    mean_c DOUBLE PRECISION,
    sd_c DOUBLE PRECISION,
    log_likelihood DOUBLE PRECISION,
    log_likelihood_gain DOUBLE PRECISION,
    preferred BOOLEAN,
    kjc_5pct_mpa_sqrt_m DOUBLE PRECISION,
    t0_5pct_c DOUBLE PRECISION,
    warnings TEXT[] NOT NULL,
    CONSTRAINT pk_mixture_results PRIMARY KEY (result_id, position),
    CONSTRAINT fk_mixture_results_result_id FOREIGN KEY(result_id) REFERENCES derived.results (id)
);

INSERT INTO derived.analyses (name, scope, waits_for) VALUES ('mixtures', 'data_set', '{tensile}');
-- A data set of fewer than twenty tests has nothing to fit. Most fail the first, quicker count.
INSERT INTO derived.dependencies (input, analysis, reach, creates) VALUES
    ('toughness_tests', 'mixtures', 'subject', $$
        EXISTS (SELECT FROM lab.specimens WHERE condition_id = p.condition_id OFFSET 19) AND EXISTS (
            SELECT FROM lab.specimens s WHERE s.condition_id = p.condition_id AND lab.orientation_key(p.orientation)
                = (SELECT lab.orientation_key(orientation) FROM lab.toughness_tests WHERE specimen_id = s.id)
            OFFSET 19
        )
    $$),
    ('properties', 'mixtures', 'condition', NULL);

CALL derived.create_missing_targets();
SELECT derived.enqueue(ARRAY(SELECT id FROM derived.targets WHERE analysis = 'mixtures'));
