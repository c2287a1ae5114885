"""The scoreboard's views: one query, over several groupings of v_scores."""

# SQLite has no median. A dataset with a failed point ranks last, so that failing can never improve a median.
_SCOREBOARD = """
SELECT {by}, quantity, count(*) AS n_datasets,
    CAST(100 AS DOUBLE PRECISION) * max(n_scored) / max(n_asked) AS coverage_pct,
    sum(n) AS n, sum(n_failed) AS n_failed,
    CAST(100 AS DOUBLE PRECISION) * sum(n_failed) / sum(n + n_failed) AS failed_pct,
    CASE WHEN 2 * count(aard_pct) > count(*) THEN
        avg(CASE WHEN 2 * by_aard - size BETWEEN 0 AND 2 THEN aard_pct END) END AS median_aard_pct,
    CASE WHEN 2 * count(aad) > count(*) THEN
        avg(CASE WHEN 2 * by_aad - size BETWEEN 0 AND 2 THEN aad END) END AS median_aad
FROM (
    SELECT {by}, quantity, n, n_failed, aad, aard_pct,
        count(*) OVER (PARTITION BY {by}) AS n_asked,
        count(quantity) OVER (PARTITION BY {by}) AS n_scored,
        count(*) OVER (PARTITION BY {by}, quantity) AS size,
        row_number() OVER (PARTITION BY {by}, quantity ORDER BY aard_pct NULLS LAST) AS by_aard,
        row_number() OVER (PARTITION BY {by}, quantity ORDER BY aad NULLS LAST) AS by_aad
    FROM (
        SELECT {by}, quantity, n, n_failed, CASE WHEN n_failed = 0 THEN aad END AS aad,
            CASE WHEN n_failed = 0 THEN aard_pct END AS aard_pct
        FROM {scores}
    ) answered
) ranked
WHERE quantity IS NOT NULL
GROUP BY {by}, quantity"""

_SHARED = """v_scores WHERE dataset_id IN (
        SELECT dataset_id FROM v_scores WHERE quantity IS NOT NULL GROUP BY dataset_id
        HAVING count(DISTINCT model) = (SELECT count(DISTINCT model) FROM v_scores)
    )"""

_PAIRED = """v_scores
        JOIN (SELECT model AS other_model, dataset_id FROM v_scores WHERE quantity IS NOT NULL) others
            USING (dataset_id)
        WHERE quantity IS NOT NULL AND model <> other_model"""

VIEWS = {
    "v_scoreboard": _SCOREBOARD.format(by="model, kind", scores="v_scores"),
    "v_scoreboard_by_pressure": _SCOREBOARD.format(by="model, kind, pressure_range", scores="v_scores"),
    "v_scoreboard_by_family": _SCOREBOARD.format(
        by="model, kind, family", scores="v_scores JOIN v_mixture_families USING (mixture_id)"
    ),
    "v_scoreboard_shared": _SCOREBOARD.format(by="model, kind", scores=_SHARED),
    "v_scoreboard_paired": _SCOREBOARD.format(by="model, other_model, kind", scores=_PAIRED),
}
