"""What `fit` says beside its values."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

from phasedb.cli.compute import note_count
from phasedb.cli.output import note
from phasedb.quantities import BY_COLUMN

if TYPE_CHECKING:
    from phasedb.api.fit_results import Fits

MOST_CORRELATIONS = 6


def _statistic(column: str) -> tuple[str, str]:
    """The one that says most about a quantity, and its label."""
    if (quantity := BY_COLUMN[column]).relative:
        return "aard_pct", f"AARD of {quantity.symbol} in %"
    return ("rmsd", f"RMSD of {column}") if len(quantity.phases) > 1 else ("aad", f"AAD of {column}")


def _deviation(row: dict[str, Any]) -> str:
    failed = f" ({row['n_failed']} of {row['n'] + row['n_failed']} points failed)" if row["n_failed"] else ""
    if row["aad"] is None:
        return f"{row['stage']} none{failed}"
    figure = row[_statistic(row["quantity"])[0]]
    return f"{row['stage']} {figure:.3g}{failed}"


def _note_examination(fits: Fits) -> None:
    from phasedb.analysis.examination import wording

    if findings := list(map(wording.from_view, fits.examination().dicts())):
        note(f"Examination: {'defects, see the warnings' if any(f.defect for f in findings) else 'no defect'}")
        for line in wording.summary(findings):
            note(f"  {line}")


def report(fits: Fits, save: str | None) -> None:
    (fit,) = fits.overview().dicts()
    state = "converged" if fit["converged"] else "not converged"
    note(f"Job {fit['job_id']}{'' if fits.n_new else ' (there already)'}: {fit['model']} for {fit['system']}")
    note(f"{fit['n_points']} points, {fit['degrees_of_freedom']:g} degrees of freedom, {state}")
    if fit["parameter_set"]:
        note(f"Stored values are from {fit['parameter_set']}; --params names other sets")
    if held := fits.parameters(held=True).dicts():
        note("Held: " + ", ".join(f"{row['parameter']} = {row['value']:g} ({row['origin']})" for row in held))
    if strongest := sorted(fits.correlations().rows, key=lambda row: -abs(row[-1]))[:MOST_CORRELATIONS]:
        note("Correlations: " + ", ".join(f"{a} with {b} {value:.4f}" for _, a, b, value in strongest))
    overall = [row for row in fits.deviations().dicts() if row["dataset"] is None]
    for quantity in dict.fromkeys(row["quantity"] for row in overall):
        figures = ", ".join(_deviation(row) for row in overall if row["quantity"] == quantity)
        note(f"{_statistic(quantity)[1]}: {figures}")
    _note_examination(fits)
    for *_, text in fits.warnings().rows:
        note(f"warning: {text}")
    saved_as = save
    if fit["model"] == "antoine":
        note(f"ln(p/Pa) = A - B/(T/K + C), from {fit['t_min_k']:g} to {fit['t_max_k']:g} K")
        saved_as = f"the vapour pressure of {fit['system']}"
    if save:
        note(f"Saved as {saved_as}")


def report_bank(fits: Fits) -> None:
    note_count(fits)
    failed = len(fits.failures().rows)
    note(
        f"Saved: {len(fits) - failed - len(fits.unsaved):,}. Failed: {failed:,}; v_jobs and v_missing_data say why"
    )
    for reason, n in Counter(fits.unsaved.values()).items():
        note(f"Not saved, since {reason}: {n:,}")
    for reason, n in fits.passed_over.items():
        note(f"Passed over, since they {reason}: {n:,}")
    if findings := fits.examination().dicts():
        defective = {row["job_id"] for row in findings if row["defect"]}
        note(f"Examined: {len({row['job_id'] for row in findings}):,}. With defects: {len(defective):,}")
    note("The reports are in the views v_fits, v_fit_deviations, v_fit_examinations and v_job_warnings")
