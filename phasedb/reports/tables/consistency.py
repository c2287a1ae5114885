"""The results of `check`. Its views show fresh jobs only."""

from collections.abc import Sequence

from sqlalchemy import Connection

from phasedb.reports.document import PAGE_SIZE, Table
from phasedb.reports.queries import rows_of

# v_quality sums over the whole database first, which takes too long for a page.
_QUALITY = """
SELECT c.dataset, q.quality,
    count(CASE c.status WHEN 'passed' THEN 1 END) AS n_tests_passed,
    count(CASE c.status WHEN 'failed' THEN 1 END) AS n_failed,
    (SELECT count(DISTINCT o.point) FROM check_outliers o WHERE o.job_id = c.job_id) AS n_outliers,
    q.vapor, c.job_id, k.dataset_id
FROM v_checks c JOIN check_scores q ON q.job_id = c.job_id JOIN job_datasets k ON k.job_id = c.job_id
WHERE c.job_id IN ({ids}) GROUP BY c.dataset, q.quality, q.vapor, c.job_id, k.dataset_id ORDER BY k.dataset_id"""

_TESTS = """
SELECT c.dataset, c.test, c.status, c.value AS score, c.threshold, coalesce(c.detail, c.reason) AS detail,
    k.dataset_id
FROM v_checks c JOIN job_datasets k ON k.job_id = c.job_id
WHERE c.job_id IN ({ids}) ORDER BY k.dataset_id, c.test"""

_OUTLIERS = """
SELECT o.dataset, o.point, o.quantity, o.measured, o.expected, k.dataset_id
FROM v_outliers o JOIN job_datasets k ON k.job_id = o.job_id
WHERE o.job_id IN ({ids}) ORDER BY k.dataset_id, o.point, o.quantity"""

_AGREEMENT = """
SELECT a.dataset, a.other_dataset, a.quantity, a.n, a.difference, a.bias, a.threshold, a.status,
    e.id AS other_dataset_id
FROM v_agreement a JOIN datasets e ON e.name = a.other_dataset AND NOT e.superseded
WHERE a.dataset = :name ORDER BY e.id, a.quantity"""


def checks(connection: Connection, job_ids: Sequence[int]) -> list[Table]:
    """Why a test does not apply is told for one dataset, but not for many."""
    quality, tests = (rows_of(connection, query, job_ids) for query in (_QUALITY, _TESTS))
    several = len(quality) > 1
    return [
        Table(
            "quality",
            "Quality of the data",
            quality,
            "Quality runs from 0.01 to 1, and is 0.5 where no test applies.",
            headings={"n_failed": "Tests failed"},
        ),
        Table(
            "checks",
            "Consistency tests",
            [row for row in tests if not several or row["status"] != "not_applicable"],
            "Tests that do not apply are left out." * several,
            headings={"score": "Value", "detail": "What the value is" if several else "Detail"},
            grouped=1,
            folded=several,
        ),
        Table("outliers", "Outliers", rows_of(connection, _OUTLIERS, job_ids), grouped=1),
    ]


def agreement(connection: Connection, dataset_names: Sequence[str]) -> Table:
    rows = [row for name in dataset_names for row in rows_of(connection, _AGREEMENT, name=name)]
    return Table("agreement", "Agreement with other datasets", rows, grouped=2, folded=len(rows) > PAGE_SIZE)
