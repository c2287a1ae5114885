"""How far compute jobs are from the measurements."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import itemgetter
from statistics import fmean

from sqlalchemy import Connection

from phasedb.jobs.engine.tasks import decode_options
from phasedb.quantities import BY_COLUMN, QUANTITIES
from phasedb.reports.document import Row, Table
from phasedb.reports.queries import ids_of, rows_of

# Of one kind and quantity: for each requested model with its options, the deviations by dataset id.
Rivals = dict[tuple[str, str], dict[int, Row]]

_DEVIATIONS = """
SELECT v.dataset, v.model, v.parameter_set, v.options, v.kind, v.quantity, v.n, v.n_failed, v.dev_mol_pct, v.aad,
    v.aard_pct, v.rmsd, v.bias, v.max_abs, v.job_id, k.dataset_id
FROM v_deviations v JOIN job_datasets k ON k.job_id = v.job_id
WHERE v.job_id IN ({ids}) ORDER BY k.dataset_id, v.model, v.job_id"""

_NOTE = "Calculated minus measured. Failed points have no answer, and are in none of the statistics."
_TIE_LINE_NOTE = " Dev. is 100 times the RMSD over all components of both liquids."


def _hidden(quantity: str) -> tuple[str, ...]:
    if quantity == "x_lle":  # the errors of a liquid's mole fractions sum to nothing
        return "kind", "quantity", "aard_pct", "bias", "rmsd"
    return "kind", "quantity", *(() if BY_COLUMN[quantity].in_percent else ("aard_pct",))


def deviations(connection: Connection, job_ids: Sequence[int]) -> list[Table]:
    """A table for each quantity, so that its unit stands in the headings."""
    rows = rows_of(connection, _DEVIATIONS, job_ids)
    return [
        Table(
            "deviations",
            f"Deviations in {quantity.words}",
            [row for row in rows if row["quantity"] == quantity.shown_column],
            _NOTE + _TIE_LINE_NOTE * (name == "x_lle"),
            _hidden(quantity.column),
            unit=quantity.shown_unit,
            grouped=1,
        )
        for name, quantity in QUANTITIES.items()
    ]


def _contests(rivals: Rivals) -> list[Rivals]:
    """The requests in groups that have no dataset in common. One for a single dataset is in none."""
    groups: list[Rivals] = []
    for request, rows in rivals.items():
        if sum(row["n"] > 0 for row in rows.values()) > 1:
            met = [group for group in groups if any(rows.keys() & other.keys() for other in group.values())]
            joined = {key: other for group in met for key, other in group.items()} | {request: rows}
            groups = [group for group in groups if group not in met] + [joined]
    return [group for group in groups if len(group) > 1]


def _means(rivals: Rivals) -> Iterator[Row]:
    answered = {request: {i for i, row in rows.items() if row["n"]} for request, rows in rivals.items()}
    asked, shared = set[int]().union(*rivals.values()), sorted(set.intersection(*answered.values()))
    for (model, options), ids in answered.items() if len(shared) > 1 else ():
        rows = [rivals[model, options][i] for i in shared]
        relative = [row["aard_pct"] for row in rows if BY_COLUMN[row["quantity"]].in_percent]
        yield {
            "kind": rows[0]["kind"],
            "quantity": rows[0]["quantity"],
            "datasets": f"{rows[0]['dataset']} and {len(shared) - 1} more",
            "model": model,
            "parameter_set": ",".join(decode_options(options).get("params", ())) or None,
            "options": rows[0]["options"],
            "n": sum(row["n"] for row in rows),
            "n_failed": sum(row["n_failed"] for row in rows),
            "n_unanswered": len(asked - ids),
            "mean_aad": fmean(row["aad"] for row in rows),
            "mean_aard_pct": fmean(relative) if relative and None not in relative else None,
        }


def comparison(connection: Connection, job_ids: Sequence[int]) -> Table:
    query = "SELECT id, requested_model, options AS encoded FROM jobs WHERE id IN ({ids})"
    requests = {row["id"]: (row["requested_model"], row["encoded"]) for row in rows_of(connection, query, job_ids)}
    groups: dict[tuple[str, str], Rivals] = defaultdict(lambda: defaultdict(dict))
    for row in rows_of(connection, _DEVIATIONS, job_ids):
        groups[row["kind"], row["quantity"]][requests[row["job_id"]]][row["dataset_id"]] = row
    rows = [
        row
        for group in sorted(groups)
        for contest in _contests(groups[group])
        for row in sorted(_means(contest), key=itemgetter("n_unanswered", "n_failed", "mean_aad"))
    ]
    note = (
        "Means over the datasets that every model of a group has answered, each counted once; AAD is in the "
        "quantity's unit. Unanswered counts the datasets that only others of the group have a result for."
    )
    return Table("comparison", "Models compared on the same datasets", rows, note, grouped=3)


def predictions(connection: Connection, job_id: int) -> Table:
    query = """
        SELECT point, quantity, component AS position, liquid, measured, calculated,
            calculated - measured AS difference, ci_low, ci_high, status, extrapolated, counted
        FROM v_predictions WHERE job_id = :job ORDER BY point, quantity, liquid, component"""
    rows = rows_of(connection, query, job=job_id)
    note = "Pure end points, and values that were not measured, are not counted in the statistics."
    query = "SELECT coalesce(max(confidence_pct), 95) FROM v_predictions WHERE job_id = :job"
    (level,) = ids_of(connection, query, job=job_id)
    headings = {"ci_low": f"{level} % from", "ci_high": f"{level} % to"}
    return Table("predictions", "Measured and calculated", rows, note, ("position", "liquid"), headings, grouped=1)
