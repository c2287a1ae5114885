"""How far compute jobs are from the measurements."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean

from sqlalchemy import Connection

from phasedb.jobs.tasks import decode_options
from phasedb.reports.document import Row, Table
from phasedb.reports.headings import QUANTITIES
from phasedb.reports.queries import rows_of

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
    return "kind", "quantity", *(() if QUANTITIES[quantity].relative else ("aard_pct",))


def deviations(connection: Connection, job_ids: Sequence[int]) -> list[Table]:
    """A table for each quantity, so that its unit stands in the headings."""
    rows = rows_of(connection, _DEVIATIONS, job_ids)
    return [
        Table(
            "deviations",
            f"Deviations in {quantity.words}",
            [row for row in rows if row["quantity"] == name],
            _NOTE + _TIE_LINE_NOTE * (name == "x_lle"),
            _hidden(name),
            unit=quantity.unit,
            grouped=1,
        )
        for name, quantity in QUANTITIES.items()
    ]


def _means(rivals: dict[tuple[str, str], dict[int, Row]]) -> Iterator[Row]:
    """Of one kind and quantity. `rivals` has each request's rows by dataset."""
    answered = {key: {i for i, row in rows.items() if row["n"]} for key, rows in rivals.items()}
    answered = {key: ids for key, ids in answered.items() if len(ids) > 1}
    if len(answered) < 2 or len(shared := set.intersection(*answered.values())) < 2:
        return
    asked = {i for rows in rivals.values() for i in rows}
    for key, ids in answered.items():
        rows = [rivals[key][i] for i in sorted(shared)]
        relative = [row["aard_pct"] for row in rows] if QUANTITIES[rows[0]["quantity"]].relative else [None]
        yield {name: rows[0][name] for name in ("kind", "quantity", "model")} | {
            "parameter_set": ",".join(decode_options(key[1]).get("params", ())) or None,
            "options": rows[0]["options"],
            "n_datasets": len(shared),
            "n_unanswered": len(asked - ids),
            "n": sum(row["n"] for row in rows),
            "n_failed": sum(row["n_failed"] for row in rows),
            "mean_aad": fmean(row["aad"] for row in rows),
            "mean_aard_pct": None if None in relative else fmean(relative),
        }


def comparison(connection: Connection, job_ids: Sequence[int]) -> Table:
    query = "SELECT id, requested_model, options AS encoded FROM jobs WHERE id IN ({ids})"
    requests = {row["id"]: (row["requested_model"], row["encoded"]) for row in rows_of(connection, query, job_ids)}
    groups: dict[tuple[str, str], dict[tuple[str, str], dict[int, Row]]] = defaultdict(lambda: defaultdict(dict))
    for row in rows_of(connection, _DEVIATIONS, job_ids):
        request = requests[row["job_id"]]
        groups[row["kind"], row["quantity"]][request][row["dataset_id"]] = row | {"model": request[0]}
    rows = [
        row
        for group in sorted(groups)
        for row in sorted(_means(groups[group]), key=lambda r: (r["n_unanswered"], r["n_failed"], r["mean_aad"]))
    ]
    note = (
        "Means over the datasets that every model listed has answered, each counted once; AAD is in the "
        "quantity's unit. Unanswered datasets are those that only other models have a result for."
    )
    return Table("comparison", "Models compared on the same datasets", rows, note, grouped=2)


def predictions(connection: Connection, job_id: int) -> Table:
    query = """
        SELECT point, quantity, component AS position, liquid, measured, calculated,
            calculated - measured AS difference, ci_low, ci_high, status, extrapolated, counted
        FROM v_predictions WHERE job_id = :job ORDER BY point, quantity, liquid, component"""
    rows = rows_of(connection, query, job=job_id)
    note = "Pure end points, and values that were not measured, are not counted in the statistics."
    return Table("predictions", "Measured and calculated", rows, note, ("position", "liquid"), grouped=1)
