"""The scoreboard's views: one query, over several groupings of v_scores, and those of held-out pairs."""

from phasedb.quantities import QUANTITIES

# What coverage is a share of: the current datasets that are not excluded, whether or not a model was run on them.
_STORED = """(
        SELECT kind, mixture_id,
            CASE WHEN p_max_pa IS NULL THEN 'not stated' WHEN p_max_pa <= 5e5 THEN 'up to 500 kPa'
                WHEN p_max_pa <= 5e6 THEN '0.5 to 5 MPa' ELSE 'above 5 MPa' END AS pressure_range
        FROM datasets d
        WHERE NOT superseded AND {scope}
            AND id NOT IN (SELECT dataset_id FROM exclusions WHERE point IS NULL AND withdrawn_at IS NULL)
    ) usable"""

_COVERAGE = """
SELECT model, kind, n_datasets, n_scored, CAST(100 AS DOUBLE PRECISION) * n_scored / n_datasets AS coverage_pct,
    n, n_failed
FROM (
    SELECT model, kind, count(quantity) AS n_scored, sum(n) AS n, sum(n_failed) AS n_failed
    FROM v_scores GROUP BY model, kind
) scored
JOIN (SELECT kind, count(*) AS n_datasets FROM {stored} GROUP BY kind) totals USING (kind)"""


def _place(deviation: str, by: str) -> str:
    """A dataset with a failed point ranks last, so that failing can never improve a median."""
    return f"row_number() OVER (PARTITION BY {by} ORDER BY {deviation} IS NULL, {deviation}) AS {deviation}_place"


def _median(deviation: str) -> str:
    """From its `_place` and the `size` of its group, since SQLite has no median."""
    return f"""CASE WHEN 2 * count({deviation}) > count(*) THEN
            avg(CASE WHEN 2 * {deviation}_place - size BETWEEN 0 AND 2 THEN {deviation} END) END"""


_SCOREBOARD = """
SELECT {by}, quantity, n_datasets, CAST(100 AS DOUBLE PRECISION) * n_scored / n_stored AS coverage_pct,
    n, n_failed, CAST(100 AS DOUBLE PRECISION) * n_failed / (n + n_failed) AS failed_pct,
    median_aard_pct, median_aad, n_fitted
FROM (
    SELECT {by}, quantity, count(*) AS n_datasets,
        CAST(sum(count(*)) OVER (PARTITION BY {by}) AS INTEGER) AS n_scored,
        sum(n) AS n, sum(n_failed) AS n_failed, sum(fitted) AS n_fitted,
        {medians}
    FROM (
        SELECT {by}, quantity, n, n_failed, aad, aard_pct, fitted,
            count(*) OVER (PARTITION BY {by}, quantity) AS size,
            {places}
        FROM (
            SELECT {by}, quantity, n, n_failed, CASE WHEN n_failed = 0 THEN aad END AS aad,
                CASE WHEN n_failed = 0 THEN aard_pct END AS aard_pct,
                CASE WHEN exposure = 'fitted' THEN 1 ELSE 0 END AS fitted
            FROM {scores}
        ) answered
        WHERE quantity IS NOT NULL
    ) ranked
    GROUP BY {by}, quantity
) medians
JOIN (SELECT {of}, count(*) AS n_stored FROM {stored} GROUP BY {of}) totals USING ({of})"""

# A model that was run on few of a kind's datasets, or could score few, would leave the others little to share.
_SHARED = """(
        WITH scores AS (
            SELECT model, kind, dataset_id, quantity, n, n_failed, aad, aard_pct, exposure FROM v_scores
        ),
        runs AS (
            SELECT model, kind, count(*) AS n_run, max(count(*)) OVER (PARTITION BY kind) AS most_run,
                count(quantity) AS n_scored
            FROM scores GROUP BY model, kind
        ),
        wide AS (
            SELECT model, kind, n_scored, max(n_scored) OVER (PARTITION BY kind) AS most_scored
            FROM runs WHERE 10 * n_run >= 9 * most_run
        ),
        rivals AS (
            SELECT model, kind, count(*) OVER (PARTITION BY kind) AS n_rivals
            FROM wide WHERE 4 * n_scored >= most_scored
        )
        SELECT *, count(*) OVER (PARTITION BY dataset_id) AS n_sharing
        FROM scores JOIN rivals USING (model, kind) WHERE quantity IS NOT NULL
    ) compared WHERE n_sharing = n_rivals"""

_PAIRED = """(
            SELECT DISTINCT model, kind, dataset_id, quantity, n, n_failed, aad, aard_pct, exposure
            FROM v_scores WHERE quantity IS NOT NULL
        ) own
        JOIN (SELECT model AS other_model, dataset_id FROM v_scores WHERE quantity IS NOT NULL) others
            USING (dataset_id)
        WHERE model <> other_model"""

_IN_PERCENT = ", ".join(f"'{each.shown_column}'" for each in QUANTITIES.values() if each.in_percent)
DEVIATION = f"CASE WHEN quantity IN ({_IN_PERCENT}) THEN aard_pct ELSE aad END"
_ANSWERED = f"CASE WHEN n_failed = 0 THEN {DEVIATION} END"


def _percentiles(prefix: str = "") -> str:
    """The 90th is the least deviation that nine datasets in ten are within."""
    deviation, place = f"{prefix}deviation", f"{prefix}deviation_place"
    return f"""{_median(deviation)} AS {prefix}median,
        max(CASE WHEN 10 * {place} - 9 * size BETWEEN 0 AND 9 THEN {deviation} END) AS {prefix}p90"""


# DISTINCT keeps the engines from working out a job's exposure anew at each mention.
_EXPOSED = "model, params, kind, quantity, exposure"
_BY_EXPOSURE = f"""
SELECT {_EXPOSED}, count(*) AS n_datasets, sum(n) AS n, sum(n_failed) AS n_failed, {_percentiles()}
FROM (
    SELECT *, count(*) OVER (PARTITION BY {_EXPOSED}) AS size, {_place("deviation", _EXPOSED)}
    FROM (
        SELECT DISTINCT job_id, {_EXPOSED}, n, n_failed, {_ANSWERED} AS deviation
        FROM v_set_scores WHERE quantity IS NOT NULL
    ) answered
) ranked
GROUP BY {_EXPOSED}"""

# A median over everything does not follow from those of the parts, so `whole` counts each dataset in both.
_COMPARED = (
    "model, params, other_model, other_params, subset, kind, quantity, n_components, pressure_range, ionic_liquid"
)
_HELD_OUT = f"""
WITH whole AS (SELECT 0 AS whole UNION ALL SELECT 1),
scores AS (
    SELECT DISTINCT job_id, model, params, dataset_id, kind, quantity, n_components, pressure_range, ionic_liquid,
        exposure, n + n_failed AS n_points, n_failed, {_ANSWERED} AS deviation
    FROM v_set_scores WHERE quantity IS NOT NULL AND kind <> 'psat'
),
compared AS (
    SELECT model, params, other_model, other_params, kind, quantity, n_components,
        CASE s.whole WHEN 1 THEN 'held out' ELSE exposure END AS subset,
        CASE p.whole WHEN 1 THEN 'all' ELSE pressure_range END AS pressure_range,
        CASE i.whole WHEN 1 THEN 'all' ELSE ionic_liquid END AS ionic_liquid,
        n_points, n_failed, deviation, other_n_failed, other_deviation, other_exposure
    FROM scores
    JOIN (
        SELECT job_id AS other_job_id, model AS other_model, params AS other_params, dataset_id, quantity,
            n_failed AS other_n_failed, deviation AS other_deviation, exposure AS other_exposure
        FROM scores
    ) others USING (dataset_id, quantity)
    CROSS JOIN whole s CROSS JOIN whole p CROSS JOIN whole i
    WHERE exposure IN ('held out', 'unseen compound') AND job_id <> other_job_id
        AND (s.whole = 1 OR exposure <> 'held out')
)
SELECT *, median / nullif(other_median, 0) AS median_ratio, p90 / nullif(other_p90, 0) AS p90_ratio
FROM (
    SELECT {_COMPARED}, count(*) AS n_datasets, sum(n_points) AS n_points,
        sum(n_failed) AS n_failed, {_percentiles()},
        count(CASE WHEN other_exposure = 'fitted' THEN 1 END) AS other_n_fitted,
        sum(other_n_failed) AS other_n_failed, {_percentiles("other_")}
    FROM (
        SELECT *, count(*) OVER (PARTITION BY {_COMPARED}) AS size,
            {_place("deviation", _COMPARED)}, {_place("other_deviation", _COMPARED)}
        FROM compared
    ) ranked
    GROUP BY {_COMPARED}
) figures"""


def views(scope: str = "1 = 1") -> dict[str, str]:
    """`scope` is a condition on the datasets `d` that coverage is a share of."""
    stored, families = _STORED.format(scope=scope), " JOIN v_mixture_families USING (mixture_id)"

    def board(scores: str, of: str = "kind", models: str = "model", stored: str = stored) -> str:
        by, deviations = f"{models}, {of}", ("aard_pct", "aad")
        medians = ", ".join(f"{_median(each)} AS median_{each}" for each in deviations)
        places = ", ".join(_place(each, f"{by}, quantity") for each in deviations)
        return _SCOREBOARD.format(by=by, of=of, scores=scores, stored=stored, medians=medians, places=places)

    return {
        "v_coverage": _COVERAGE.format(stored=stored),
        "v_scoreboard": board("v_scores"),
        "v_scoreboard_by_pressure": board("v_scores", "kind, pressure_range"),
        "v_scoreboard_by_family": board("v_scores" + families, "kind, family", stored=stored + families),
        "v_scoreboard_shared": board(_SHARED),
        "v_scoreboard_paired": board(_PAIRED, models="model, other_model"),
        "v_scoreboard_by_exposure": _BY_EXPOSURE,
        "v_scoreboard_held_out": _HELD_OUT,
    }


VIEWS = views()
