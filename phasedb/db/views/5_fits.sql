CREATE VIEW v_fits AS
SELECT f.job_id, f.system, j.model, j.dataset, f.converged, f.n_points, f.degrees_of_freedom, f.cost,
    f.coverage_factor, f.t_min_k, f.t_max_k,
    (SELECT min(s.name) FROM parameter_sets s WHERE s.fit_job_id = f.job_id) AS saved_as, j.stale, j.options
FROM fits f
JOIN jobs j ON j.id = f.job_id;

CREATE VIEW v_fit_parameters AS
SELECT v.job_id, f.system, j.model, v.parameter, v.value, v.std_error, nullif(v.unit, '') AS unit,
    v.value - f.coverage_factor * v.std_error AS ci_low, v.value + f.coverage_factor * v.std_error AS ci_high,
    v.origin, v.position, j.stale
FROM fit_values v
JOIN fits f ON f.job_id = v.job_id
JOIN jobs j ON j.id = v.job_id;

CREATE VIEW v_fit_correlations AS
SELECT c.job_id, a.parameter AS parameter1, b.parameter AS parameter2, c.correlation
FROM fit_correlations c
JOIN fit_values a ON a.job_id = c.job_id AND a.position = c.position1
JOIN fit_values b ON b.job_id = c.job_id AND b.position = c.position2;

-- A row without a dataset is over all the datasets of the fit.
CREATE VIEW v_fit_deviations AS
SELECT v.job_id, f.system, j.model, d.name AS dataset, v.stage,
    {name v.quantity} AS quantity, v.n, v.n_failed,
    v.aad / {factor v.quantity} AS aad, v.aard_pct,
    v.rmsd / {factor v.quantity} AS rmsd,
    v.bias / {factor v.quantity} AS bias,
    v.max_abs / {factor v.quantity} AS max_abs, j.stale
FROM fit_deviations v
JOIN fits f ON f.job_id = v.job_id
JOIN jobs j ON j.id = v.job_id
LEFT JOIN job_datasets k ON k.job_id = v.job_id AND k.position = v.position
LEFT JOIN datasets d ON d.id = k.dataset_id;

CREATE VIEW v_fit_examinations AS
SELECT e.job_id, e.system, j.model, e.aspect, e.defect, e.quantity, e.component, e.data, e.n_datasets,
    e.t_min_k, e.t_max_k, e.p_pa / 1000 AS p_kpa, e.calculated, e.calculated_to, e.measured, e.deviation,
    e.remark, e.position, j.stale
FROM fit_findings e
JOIN jobs j ON j.id = e.job_id;
