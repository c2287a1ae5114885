-- The first view has every version of a set. The others show the one that its bare name stands for.

CREATE VIEW v_set_versions AS
SELECT p.name AS parameter_set, p.version, NOT p.superseded AS is_current, p.model, p.fit_job_id,
    coalesce(j.stale, 1 = 0) AS stale,
    (SELECT r.reason FROM retirements r WHERE r.name = p.name AND r.withdrawn_at IS NULL) AS retired,
    s.citation AS source, s.doi, p.created_at, p.created_by, p.id AS set_id
FROM parameter_sets p
JOIN sources s ON s.id = p.source_id
LEFT JOIN jobs j ON j.id = p.fit_job_id;

CREATE VIEW v_parameter_sets AS
SELECT p.parameter_set, p.model,
    (SELECT count(*) FROM parameters WHERE set_id = p.set_id) AS n_values,
    (SELECT count(*) FROM pins WHERE set_id = p.set_id) AS n_pinned,
    p.fit_job_id, p.source, p.doi, p.created_at, p.created_by, p.version, p.stale, p.retired, p.set_id
FROM v_set_versions p
WHERE p.is_current;

CREATE VIEW v_parameters AS
SELECT p.name AS parameter_set, p.model, k.name AS parameter, c1.name AS component1, c2.name AS component2,
    k.group1, k.group2, m.name AS system, k.value, k.std_error, k.unit, k.id AS parameter_id
FROM parameters k
JOIN parameter_sets p ON p.id = k.set_id
LEFT JOIN components c1 ON c1.id = k.component1_id
LEFT JOIN components c2 ON c2.id = k.component2_id
LEFT JOIN mixtures m ON m.id = k.system_id
WHERE NOT p.superseded;

CREATE VIEW v_grounds AS
SELECT p.name AS parameter_set, p.model, c1.name AS component1, c2.name AS component2, g.kind, m.name AS system,
    g.n_points, g.t_min_k, g.t_max_k, g.p_min_pa / 1000 AS p_min_kpa, g.p_max_pa / 1000 AS p_max_kpa,
    g.x1_min, g.x1_max
FROM grounds g
JOIN parameter_sets p ON p.id = g.set_id
JOIN components c1 ON c1.id = g.component1_id
JOIN components c2 ON c2.id = g.component2_id
JOIN mixtures m ON m.id = g.system_id
WHERE NOT p.superseded;

-- What is said wherever a set or a vapour pressure is used. It comes and goes, so no job stores it.
CREATE VIEW v_doubts AS
SELECT 'parameter_sets' AS table_name, p.id AS row_id,
    p.name || CASE WHEN p.superseded THEN '@' || p.version ELSE '' END || ' comes from the ' || j.kind || ' job ' || j.id
    || ', whose inputs have changed since, so it is stale. '
    || CASE WHEN p.superseded THEN 'It is an old version'
        WHEN j.kind = 'train' THEN 'It still serves, and `phasedb train` with the same options makes its next version'
        ELSE '`phasedb refresh` fits it again, or says why it cannot' END AS message
FROM parameter_sets p
JOIN jobs j ON j.id = p.fit_job_id
WHERE j.stale
UNION ALL
SELECT 'parameter_sets', p.id, p.name || ' is retired: ' || r.reason
FROM retirements r
JOIN parameter_sets p ON p.name = r.name
WHERE r.withdrawn_at IS NULL
UNION ALL
SELECT 'vapor_pressures', v.id,
    'the vapour pressure of ' || c.name || ' comes from the fit job ' || j.id
    || ', whose inputs have changed since, so it is stale. `phasedb refresh` fits it again, or says why it cannot'
FROM fitted_vapor_pressures f
JOIN jobs j ON j.id = f.fit_job_id
JOIN vapor_pressures v ON v.id = f.vapor_pressure_id
JOIN components c ON c.id = v.component_id
WHERE j.stale;
