-- Results are stored in SI units; these views give pressures in kPa.

CREATE VIEW v_jobs AS
SELECT id AS job_id, kind, dataset, model, parameter_set, status, stale, created_at, created_by, code_version,
    options, error, input_hash
FROM jobs;

CREATE VIEW v_job_warnings AS
SELECT w.job_id, j.kind, j.dataset, j.model, w.message
FROM job_warnings w
JOIN jobs j ON j.id = w.job_id;

CREATE VIEW v_job_doubts AS
SELECT DISTINCT k.job_id, j.kind, j.dataset, j.model, d.message
FROM jobs j
JOIN job_datasets k ON k.job_id = j.id
JOIN specification_rows r ON r.specification_id = k.specification_id
LEFT JOIN parameters p ON p.id = r.parameter_id
JOIN v_doubts d ON d.row_id = coalesce(p.set_id, r.set_id, r.vapor_pressure_id)
    AND d.table_name = CASE WHEN r.vapor_pressure_id IS NULL THEN 'parameter_sets' ELSE 'vapor_pressures' END;

CREATE VIEW v_predictions AS
SELECT p.job_id, j.dataset, j.model, p.point,
    {name p.quantity} AS quantity,
    p.measured / {factor p.quantity} AS measured,
    p.calculated / {factor p.quantity} AS calculated,
    p.status, nullif(p.component, 0) AS component, CASE p.liquid WHEN 1 THEN 'I' WHEN 2 THEN 'II' END AS liquid,
    (p.calculated - p.half_width) / {factor p.quantity} AS ci_low,
    (p.calculated + p.half_width) / {factor p.quantity} AS ci_high,
    p.extrapolated, p.counted, j.parameter_set, j.stale,
    CASE WHEN p.half_width IS NULL THEN NULL WHEN substr(j.model || '+', 1, 8) = 'learned+' THEN 90 ELSE 95 END
        AS confidence_pct
FROM predictions p
JOIN jobs j ON j.id = p.job_id;

CREATE VIEW v_deviations AS
SELECT v.job_id, j.dataset, j.model, j.parameter_set,
    {name v.quantity} AS quantity, v.n, v.n_failed,
    v.aad / {factor v.quantity} AS aad, v.aard_pct,
    v.rmsd / {factor v.quantity} AS rmsd,
    v.bias / {factor v.quantity} AS bias,
    v.max_abs / {factor v.quantity} AS max_abs,
    CASE v.quantity WHEN 'x_lle' THEN 100 * v.rmsd END AS dev_mol_pct,
    j.stale, d.kind, m.name AS system, j.options
FROM deviations v
JOIN jobs j ON j.id = v.job_id
JOIN job_datasets k ON k.job_id = j.id
JOIN datasets d ON d.id = k.dataset_id
JOIN mixtures m ON m.id = d.mixture_id;

-- Why a job could not run: a row for each missing thing.
CREATE VIEW v_gaps AS
SELECT j.id AS job_id, j.kind, d.name AS dataset, j.model, g.what AS missing, g.subject, d.n_points
FROM jobs j
JOIN job_datasets k ON k.job_id = j.id
JOIN datasets d ON d.id = k.dataset_id
JOIN specification_gaps g ON g.specification_id = k.specification_id
WHERE NOT j.stale;

CREATE VIEW v_missing_data AS
SELECT missing, subject, count(*) AS n_datasets, sum(n_points) AS n_points
FROM (SELECT DISTINCT missing, subject, dataset, n_points FROM v_gaps) blocked
GROUP BY missing, subject;
