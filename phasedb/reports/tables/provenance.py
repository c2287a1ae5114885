"""The jobs themselves: who ran them, what they read, and what went wrong."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from sqlalchemy import Connection

from phasedb.jobs.engine.provenance import trace
from phasedb.reports.document import Row, Table, counted
from phasedb.reports.queries import rows_of

_JOBS = """
SELECT job_id, kind, dataset, model, parameter_set, options, status, stale, error, created_at, created_by,
    code_version, input_hash,
    (SELECT CASE count(*) WHEN 1 THEN min(dataset_id) END FROM job_datasets k WHERE k.job_id = j.job_id)
        AS dataset_id
FROM v_jobs j WHERE job_id IN ({ids})"""

_FAILURES = """
SELECT dataset, kind, model, error AS reason, job_id FROM v_jobs
WHERE job_id IN ({ids}) AND status = 'failed' ORDER BY dataset, job_id"""

_UNSOLVED = """
SELECT dataset, model, status, count(DISTINCT point) AS n, job_id FROM v_predictions
WHERE job_id IN ({ids}) AND status <> 'ok' GROUP BY dataset, model, status, job_id
ORDER BY dataset, job_id, status"""

_WARNINGS = "SELECT dataset, kind, model, message, job_id FROM v_job_warnings WHERE job_id IN ({ids})"

_EXTRAPOLATED = """
SELECT dataset, 'compute' AS kind, model, count(DISTINCT point) AS message, job_id FROM v_predictions
WHERE job_id IN ({ids}) AND extrapolated GROUP BY dataset, model, job_id"""

# The columns of the table of inputs, and those of `trace` that they come from.
_TRACED = {"subject": "subject", "property": "what"} | {
    name: name for name in ("value", "origin", "source", "doi", "licence")
}

_LONGEST_NAMES = 120  # characters, of a job's many datasets


def _shortened(rows: list[Row]) -> list[Row]:
    for row in rows:
        if len(row["dataset"]) > _LONGEST_NAMES and "; " in row["dataset"]:
            row["dataset"] = f"{row['dataset'].partition('; ')[0]} and others"
    return rows


def job_facts(connection: Connection, job_ids: Sequence[int]) -> list[Row]:
    found = {row["job_id"]: row for row in _shortened(rows_of(connection, _JOBS, job_ids))}
    return [found[i] for i in job_ids]


def jobs(connection: Connection, job_ids: Sequence[int]) -> Table:
    return Table("jobs", "Jobs", job_facts(connection, job_ids), hidden=("error", "input_hash"))


def problems(connection: Connection, job_ids: Sequence[int]) -> list[Table]:
    warnings = rows_of(connection, _WARNINGS, job_ids) + [
        row | {"message": f"A vapour pressure is used outside its range at {counted(row['message'], 'point')}"}
        for row in rows_of(connection, _EXTRAPOLATED, job_ids)
    ]
    warnings.sort(key=lambda row: (row["dataset"], row["job_id"], row["message"]))
    return [
        Table("failures", "Jobs that failed", _shortened(rows_of(connection, _FAILURES, job_ids)), grouped=1),
        Table("unsolved", "Points without an answer", rows_of(connection, _UNSOLVED, job_ids), grouped=1),
        Table("warnings", "Warnings", _shortened(warnings), grouped=1),
    ]


def inputs(connection: Connection, job_ids: Sequence[int]) -> Table:
    """What `trace` gives for these jobs: each row once, with the jobs that read it."""
    readers: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    for job_id in sorted(job_ids):
        for row in trace(connection, job_id, in_full=False).dicts():
            if row["table_name"] != "jobs":
                readers[tuple(row[name] for name in _TRACED.values())].append(job_id)
    rows = [
        dict(zip(_TRACED, values, strict=True)) | {"jobs": _runs(readers[values])}
        for values in sorted(readers, key=lambda values: values[:4])
    ]
    for row in rows:
        row["origin"] = None if row["origin"] == "stored" else row["origin"]
    return Table("inputs", "Everything that was read", rows, hidden=("jobs",) * (len(job_ids) == 1), grouped=1)


def _runs(ids: Sequence[int]) -> str:
    """Such as 3, 5-9."""
    runs = ([i for _, i in run] for _, run in groupby(enumerate(dict.fromkeys(ids)), lambda at: at[1] - at[0]))
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
