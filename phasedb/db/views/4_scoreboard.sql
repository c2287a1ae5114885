-- The scoreboard takes the fresh compute jobs that were asked for with no --set or --tie-lines.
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

CREATE VIEW v_trained_compounds AS
SELECT DISTINCT set_id, skeleton1 AS skeleton FROM trained_pairs
UNION
SELECT DISTINCT set_id, skeleton2 FROM trained_pairs;

-- `exposure` says whether the sets that a job read were fitted on its dataset's pairs. It asks a trained
-- model's pairs, then the fits' own datasets, then their grounds. A pair is held out of a fitted set only if no
-- set gives it values: those of a published set may rest on these very data.
CREATE VIEW v_set_scores AS
SELECT j.id AS job_id, j.requested_model AS model, j.dataset, d.kind, j.status,
    {name v.quantity} AS quantity, v.n, v.n_failed,
    v.aad / {factor v.quantity} AS aad, v.aard_pct,
    CASE WHEN d.p_max_pa IS NULL THEN 'not stated' WHEN d.p_max_pa <= 5e5 THEN 'up to 500 kPa'
        WHEN d.p_max_pa <= 5e6 THEN '0.5 to 5 MPa' ELSE 'above 5 MPa' END AS pressure_range,
    d.n_points, d.id AS dataset_id, d.mixture_id,
    CASE WHEN v.quantity IS NULL THEN NULL
    WHEN d.kind = 'psat' THEN CASE WHEN EXISTS (
        SELECT 1 FROM specification_rows r
        JOIN fitted_vapor_pressures f ON f.vapor_pressure_id = r.vapor_pressure_id
        WHERE r.specification_id = k.specification_id
    ) THEN 'fitted' ELSE 'not known' END
    WHEN j.parameter_set IS NULL THEN 'not known'
    ELSE coalesce((
        SELECT (
            SELECT CASE WHEN count(*) = 0 THEN NULL WHEN count(t.set_id) = count(*) THEN 'fitted'
                WHEN min(CASE WHEN t.set_id IS NOT NULL
                    OR r.set_id || substr(c1.inchikey, 1, 14) IN (SELECT set_id || skeleton FROM v_trained_compounds)
                    AND r.set_id || substr(c2.inchikey, 1, 14) IN (SELECT set_id || skeleton FROM v_trained_compounds)
                THEN 1 ELSE 0 END) = 1 THEN 'held out' ELSE 'unseen compound' END
            FROM mixture_components a
            JOIN mixture_components b ON b.mixture_id = a.mixture_id AND b.position > a.position
            JOIN components c1 ON c1.id = a.component_id
            JOIN components c2 ON c2.id = b.component_id
            LEFT JOIN trained_pairs t ON t.set_id = r.set_id
                AND t.skeleton1 IN (substr(c1.inchikey, 1, 14), substr(c2.inchikey, 1, 14))
                AND t.skeleton2 = substr(CASE t.skeleton1 WHEN substr(c1.inchikey, 1, 14) THEN c2.inchikey ELSE c1.inchikey END, 1, 14)
            WHERE a.mixture_id = d.mixture_id
        )
        FROM specification_rows r WHERE r.specification_id = k.specification_id AND r.set_id IS NOT NULL LIMIT 1
    ), (
        SELECT CASE WHEN count(*) > 0 THEN 'fitted' END
        FROM specification_rows r
        JOIN parameters p ON p.id = r.parameter_id
        JOIN parameter_sets s ON s.id = p.set_id
        JOIN job_datasets f ON f.job_id = s.fit_job_id
        JOIN datasets o ON o.id = f.dataset_id
        WHERE r.specification_id = k.specification_id AND o.mixture_id = d.mixture_id
    ), (
        SELECT CASE WHEN min(fitted) = 1 THEN 'fitted'
            WHEN min(fitted + stated) = 0 AND max(grounded) = 1 THEN 'held out' END
        FROM (
            SELECT max(CASE WHEN g.set_id IS NULL THEN 0 ELSE 1 END) AS grounded,
                max(CASE WHEN p.component1_id IN (a.component_id, b.component_id)
                    AND p.component2_id IN (a.component_id, b.component_id) THEN 1 ELSE 0 END) AS stated,
                max(CASE WHEN g.component1_id = a.component_id AND g.component2_id = b.component_id
                    THEN 1 ELSE 0 END) AS fitted
            FROM specification_rows r
            JOIN parameters p ON p.id = r.parameter_id
            JOIN mixture_components a ON a.mixture_id = d.mixture_id
            JOIN mixture_components b ON b.mixture_id = a.mixture_id AND b.component_id > a.component_id
            LEFT JOIN grounds g ON g.set_id = p.set_id AND g.n_points > 0
            WHERE r.specification_id = k.specification_id
            GROUP BY a.component_id, b.component_id
        ) pairs
    ), 'not known') END AS exposure,
    CASE WHEN j.options <> '{}' THEN j.parameter_set END AS params,
    (SELECT n_components FROM mixtures WHERE id = d.mixture_id) AS n_components,
    CASE WHEN d.mixture_id IN (
        SELECT m.mixture_id FROM v_groups g
        JOIN components c ON c.id = g.component_id
        JOIN mixture_components m ON m.component_id = c.id
        -- An organic salt without an alkali or alkaline-earth metal.
        WHERE g.scheme = 'family' AND g.group_name = 'ionic' AND substr(c.formula, 1, 1) = 'C'
            AND substr(c.formula, 2, 1) IN ('H', '1', '2', '3', '4', '5', '6', '7', '8', '9')
            AND c.formula = replace(replace(replace(replace(replace(replace(replace(replace(replace(
                c.formula, 'Li', ''), 'Na', ''), 'K', ''), 'Rb', ''), 'Cs', ''), 'Mg', ''), 'Ca', ''), 'Sr', ''), 'Ba', '')
    ) THEN 'with' ELSE 'without' END AS ionic_liquid,
    j.options
FROM jobs j
JOIN job_datasets k ON k.job_id = j.id
JOIN datasets d ON d.id = k.dataset_id
LEFT JOIN deviations v ON v.job_id = j.id AND (v.quantity NOT IN ('x', 'y') OR NOT EXISTS (
    SELECT 1 FROM deviations o WHERE o.job_id = j.id AND (o.quantity IN ('p_pa', 't_k') OR o.quantity > v.quantity)
))
-- Options are JSON with sorted keys, and only the names of sets end like this.
WHERE j.kind = 'compute' AND NOT j.stale AND (j.options = '{}' OR substr(j.options, length(j.options) - 2) = '"]}');

CREATE VIEW v_scores AS
SELECT job_id, model, dataset, kind, status, quantity, n, n_failed, aad, aard_pct, pressure_range, n_points,
    dataset_id, mixture_id, exposure
FROM v_set_scores
WHERE options = '{}';
