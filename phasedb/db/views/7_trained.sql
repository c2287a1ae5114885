-- Every version of a trained model. One that was shipped or imported has no job here.
CREATE VIEW v_trained_models AS
SELECT v.parameter_set, v.version, v.is_current, v.model, t.parent, t.n_datasets, t.n_points, t.n_sources,
    (SELECT count(*) FROM trained_pairs WHERE set_id = t.set_id) AS n_pairs,
    v.fit_job_id AS job_id, v.stale, v.retired, t.command, t.code_version, t.sha256, v.created_at, v.created_by,
    v.set_id
FROM trained_models t
JOIN v_set_versions v ON v.set_id = t.set_id;

CREATE VIEW v_trained_figures AS
SELECT p.name AS parameter_set, p.version, NOT p.superseded AS is_current, f.subset, f.kind, f.quantity,
    f.n_datasets, f.n_points, f.n_failed, f.median, f.p90, f.within_pct, f.set_id
FROM trained_figures f
JOIN parameter_sets p ON p.id = f.set_id;

CREATE VIEW v_training_datasets AS
SELECT r.job_id, d.name AS dataset, d.kind, m.name AS system, d.n_points, r.role, s.doi
FROM training_roles r
JOIN job_datasets k ON k.job_id = r.job_id AND k.position = r.position
JOIN datasets d ON d.id = k.dataset_id
JOIN mixtures m ON m.id = d.mixture_id
JOIN sources s ON s.id = d.source_id;
