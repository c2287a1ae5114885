-- The scoreboard takes the fresh compute jobs that were asked for with no --params, --set or --tie-lines.
-- The views with its coverage and its medians are made in scoreboard.py, which has the same ranges of pressure.
-- A dataset is scored by one quantity: the pressure or temperature where that was measured, else the composition.

CREATE VIEW v_mixture_families AS
SELECT m.id AS mixture_id, m.name AS system,
    CASE m.n_components WHEN 1 THEN min(f.family) WHEN 2 THEN min(f.family) || ' + ' || max(f.family)
        ELSE 'three or more components' END AS family
FROM mixtures m
JOIN mixture_components k ON k.mixture_id = m.id
JOIN (
    SELECT c.id, coalesce(min(g.group_name), 'other') AS family
    FROM components c
    LEFT JOIN v_groups g ON g.component_id = c.id AND g.scheme = 'family'
    GROUP BY c.id
) f ON f.id = k.component_id
GROUP BY m.id, m.name, m.n_components;

CREATE VIEW v_scores AS
SELECT j.id AS job_id, j.requested_model AS model, j.dataset, d.kind, j.status,
    {name v.quantity} AS quantity, v.n, v.n_failed,
    v.aad / {factor v.quantity} AS aad, v.aard_pct,
    CASE WHEN d.p_max_pa IS NULL THEN 'not stated' WHEN d.p_max_pa <= 5e5 THEN 'up to 500 kPa'
        WHEN d.p_max_pa <= 5e6 THEN '0.5 to 5 MPa' ELSE 'above 5 MPa' END AS pressure_range,
    d.n_points, d.id AS dataset_id, d.mixture_id
FROM jobs j
JOIN job_datasets k ON k.job_id = j.id
JOIN datasets d ON d.id = k.dataset_id
LEFT JOIN deviations v ON v.job_id = j.id AND (v.quantity NOT IN ('x', 'y') OR NOT EXISTS (
    SELECT 1 FROM deviations o WHERE o.job_id = j.id AND (o.quantity IN ('p_pa', 't_k') OR o.quantity > v.quantity)
))
WHERE j.kind = 'compute' AND NOT j.stale AND j.options = '{}';
