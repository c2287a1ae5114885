-- These show each dataset's fresh check; the tables keep the stale ones.

CREATE VIEW v_checks AS
SELECT t.job_id, j.dataset, t.test, t.status, t.value, t.threshold, t.factor, t.part1, t.part2,
    CASE WHEN t.status <> 'not_applicable' THEN t.detail END AS detail,
    CASE WHEN t.status = 'not_applicable' THEN t.detail END AS reason
FROM check_tests t
JOIN jobs j ON j.id = t.job_id
WHERE NOT j.stale;

CREATE VIEW v_outliers AS
SELECT o.job_id, j.dataset, o.point, {name o.quantity} AS quantity,
    o.measured / {factor o.quantity} AS measured,
    o.expected / {factor o.quantity} AS expected
FROM check_outliers o
JOIN jobs j ON j.id = o.job_id
WHERE NOT j.stale;

-- A pair's figures depend on that pair alone, so the fresh jobs that hold it repeat each other.
CREATE VIEW v_agreement AS
SELECT max(a.job_id) AS job_id, d.name AS dataset, e.name AS other_dataset, a.quantity, max(a.n) AS n,
    max(a.difference) AS difference, max(a.bias) AS bias, max(a.threshold) AS threshold,
    max(CASE WHEN a.agrees THEN 'agrees' ELSE 'disagrees' END) AS status,
    m.name AS system, s.citation AS source, t.citation AS other_source
FROM agreements a
JOIN jobs j ON j.id = a.job_id
JOIN job_datasets k ON k.job_id = a.job_id AND k.position = a.position
JOIN job_datasets l ON l.job_id = a.job_id AND l.position = a.other_position
JOIN datasets d ON d.id = k.dataset_id
JOIN datasets e ON e.id = l.dataset_id
JOIN mixtures m ON m.id = d.mixture_id
JOIN sources s ON s.id = d.source_id
JOIN sources t ON t.id = e.source_id
WHERE NOT j.stale
GROUP BY d.name, e.name, a.quantity, m.name, s.citation, t.citation;

CREATE VIEW v_quality AS
SELECT q.job_id, j.dataset, d.kind, m.name AS system, q.quality,
    CASE WHEN t.n_failed > 0 THEN 'failed' WHEN t.n_passed > 0 THEN 'passed' ELSE 'not_applicable' END AS status,
    t.n_passed, t.n_failed,
    (SELECT count(DISTINCT o.point) FROM check_outliers o WHERE o.job_id = q.job_id) AS n_outliers,
    coalesce(a.n_compared, 0) AS n_compared, coalesce(a.n_disagreeing, 0) AS n_disagreeing, q.vapor
FROM check_scores q
JOIN jobs j ON j.id = q.job_id
JOIN job_datasets k ON k.job_id = j.id
JOIN datasets d ON d.id = k.dataset_id
JOIN mixtures m ON m.id = d.mixture_id
JOIN (
    SELECT job_id, count(CASE status WHEN 'passed' THEN 1 END) AS n_passed,
        count(CASE status WHEN 'failed' THEN 1 END) AS n_failed
    FROM check_tests GROUP BY job_id
) t ON t.job_id = q.job_id
LEFT JOIN (
    SELECT dataset, count(DISTINCT other_dataset) AS n_compared,
        count(DISTINCT CASE status WHEN 'disagrees' THEN other_dataset END) AS n_disagreeing
    FROM v_agreement GROUP BY dataset
) a ON a.dataset = j.dataset
WHERE NOT j.stale;
