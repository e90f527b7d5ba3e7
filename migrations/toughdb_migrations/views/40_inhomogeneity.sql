CREATE OR REPLACE VIEW reports.inhomogeneity AS
SELECT d.material, d.condition, d.orientation, r.model, r.n_used, r.t0_c, r.ta_c, r.tb_c, r.pa, r.mean_c, r.sd_c,
    r.log_likelihood, r.log_likelihood_gain, r.preferred, r.kjc_5pct_mpa_sqrt_m, r.t0_5pct_c,
    coalesce(r.warnings, '{not-computed}') AS warnings, d.stale, d.id AS data_set_id
FROM derived.live_data_set_states d
LEFT JOIN derived.mixture_results r ON r.result_id = d.result_id
WHERE d.analysis = 'mixtures' AND (r.result_id IS NOT NULL OR d.stale);
