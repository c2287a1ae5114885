"""The parameters that compute jobs used, and the fits behind them."""

from collections.abc import Iterator, Sequence

from sqlalchemy import Connection

from phasedb.analysis.examination import wording
from phasedb.jobs.engine.history import read_specifications
from phasedb.models.parameters import Slot
from phasedb.models.registry import parse_model
from phasedb.reports.document import Row, Table
from phasedb.reports.queries import ids_of, rows_of
from phasedb.selection.specification import Specification

_SPECIFICATIONS = """
SELECT k.specification_id FROM job_datasets k JOIN jobs j ON j.id = k.job_id
WHERE j.id IN ({ids}) AND j.kind = 'compute' AND j.status = 'done'"""

_STORED = """
SELECT k.id, p.name || CASE WHEN p.superseded THEN '@' || p.version ELSE '' END AS origin, k.std_error,
    p.fit_job_id, s.citation AS source, s.doi, s.licence
FROM parameters k JOIN parameter_sets p ON p.id = k.set_id JOIN sources s ON s.id = p.source_id
WHERE k.id IN ({ids})"""

_ORIGINS = {"default": "default", "set": "given with --set"}


def _values(specification: Specification, stored: dict[int | None, Row]) -> Iterator[Row]:
    units = {parameter.name: parameter.unit for parameter in parse_model(specification.model).parameters}
    for key, read in specification.reads.items():
        if key[0] in ("parameter", "default"):
            row = stored.get(read.row_id, {})
            of_groups = any(isinstance(at, str) for at in key[2:])
            yield {
                "system": "any with these groups" if of_groups else " + ".join(specification.names),
                "model": specification.model,
                "origin": _ORIGINS.get(read.origin) or row.get("origin"),
                "parameter": str(Slot(key[1], key[2:])),
                "value": read.value,
                "std_error": row.get("std_error"),
                "unit": units.get(key[1]) or None,
            } | {name: row.get(name) for name in ("fit_job_id", "source", "doi", "licence")}


def parameters(connection: Connection, job_ids: Sequence[int]) -> Table:
    used = read_specifications(connection, set(ids_of(connection, _SPECIFICATIONS, job_ids))).values()
    read = [r.row_id or 0 for each in used for r in each.reads.values() if r.column == "parameter_id"]
    stored = {row["id"]: row for row in rows_of(connection, _STORED, read)}
    distinct = {tuple(row.values()): row for each in used for row in _values(each, stored)}
    rows = sorted(distinct.values(), key=lambda row: tuple(row.values())[:4])
    note = "The digits of a key follow the order of the mixture's components."
    return Table("parameters", "Parameters used", rows, note, headings={"origin": "Parameter set"}, grouped=3)


_FITS = """
SELECT job_id, system, model, options, saved_as, n_points, degrees_of_freedom, t_min_k, t_max_k, converged, stale
FROM v_fits WHERE job_id IN ({ids}) ORDER BY job_id"""

_FIT_VALUES = """
SELECT job_id, parameter, value, std_error, ci_low, ci_high, unit, origin, stale
FROM v_fit_parameters WHERE job_id IN ({ids}) ORDER BY job_id, position"""

_FIT_DEVIATIONS = """
SELECT job_id, dataset, quantity, stage, n, n_failed, aad, aard_pct, rmsd, max_abs, stale
FROM v_fit_deviations WHERE job_id IN ({ids})
ORDER BY job_id, coalesce(dataset, ''), quantity, stage <> 'before', stage"""

_CORRELATIONS = "SELECT * FROM v_fit_correlations WHERE job_id IN ({ids}) ORDER BY 1, 2, 3"

_EXAMINATIONS = "SELECT * FROM v_fit_examinations WHERE job_id IN ({ids}) ORDER BY job_id, position"


def _findings(connection: Connection, job_ids: Sequence[int]) -> list[Row]:
    """Without the sound deviations from the fit's own data, which have their table."""
    return [
        {
            "job_id": row["job_id"],
            "system": row["system"],
            "finding": wording.sentence(wording.from_view(row)),
            "status": "defect" if row["defect"] else "extrapolated" if row["data"] == "outside" else None,
        }
        for row in rows_of(connection, _EXAMINATIONS, job_ids)
        if row["defect"] or (row["aspect"], row["data"]) != ("deviation", "fitted")
    ]


def _stages(connection: Connection, job_ids: Sequence[int]) -> list[Row]:
    """Without the total of a fit to one dataset, which would repeat that dataset's rows."""
    query = "SELECT job_id FROM job_datasets WHERE job_id IN ({ids}) GROUP BY job_id HAVING count(*) > 1"
    several = set(ids_of(connection, query, job_ids))
    rows = rows_of(connection, _FIT_DEVIATIONS, job_ids)
    itemised = {row["job_id"] for row in rows if row["dataset"]}
    return [
        row | {"dataset": row["dataset"] or "all together"}
        for row in rows
        if row["dataset"] or row["job_id"] in several or row["job_id"] not in itemised
    ]


def fits(connection: Connection, job_ids: Sequence[int]) -> list[Table]:
    overview = rows_of(connection, _FITS, job_ids)
    stale = "The inputs of a stale fit have changed since; the set that it saved keeps its values."
    return [
        Table("fits", "Fits", overview, stale * any(row["stale"] for row in overview)),
        Table(
            "fit_parameters",
            "Fitted and held values",
            rows_of(connection, _FIT_VALUES, job_ids),
            "The interval is the 95 % confidence interval. Values that were not fitted have none.",
            grouped=1,
        ),
        Table(
            "fit_deviations",
            "Deviations before and after fitting",
            _stages(connection, job_ids),
            "AAD, RMSD and the maximum are in the quantity's unit. Cross-validated points are predicted by fits "
            "that left them out.",
            grouped=3,
        ),
        Table(
            "fit_examinations",
            "Examination of the fitted model",
            _findings(connection, job_ids),
            "A defect is contradicted by most of the data near the fitted range.",
            grouped=2,
        ),
        Table(
            "fit_correlations",
            "Correlations of the fitted values",
            rows_of(connection, _CORRELATIONS, job_ids),
            grouped=2,
            folded=True,
        ),
    ]
