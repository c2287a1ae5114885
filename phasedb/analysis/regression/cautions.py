"""What a user should know before trusting a fit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from phasedb.analysis.regression.plan import Plan
from phasedb.analysis.regression.request import Sample
from phasedb.analysis.regression.results import Caution
from phasedb.analysis.regression.uncertainty import Uncertainty
from phasedb.models.batched import Array, Index

ON_BOUND = 1e-5  # of a variable's scale
POOR_FIT = 3.0  # root mean square of the residuals, in stated standard uncertainties


def about_values(plan: Plan, values: Array, spread: Uncertainty) -> Iterator[Caution]:
    errors = np.sqrt(np.diag(spread.covariance))
    remedy = "Vary fewer parameters, or add data of another kind or at other conditions"
    free, loose = [], []
    for variable, value, error, undetermined in zip(
        plan.variables, values, errors, spread.undetermined, strict=True
    ):
        if undetermined:
            free.append(str(variable.slot))
        elif error > max(
            abs(value), variable.scale / 10
        ):  # a value that is closely known to be near 0 is determined
            loose.append(str(variable.slot))
        if min(abs(value - bound) for bound in variable.bounds) <= ON_BOUND * variable.scale:
            text = f"{variable.slot} sits on its bound, {value:g}, so its standard error means little"
            yield Caution("on_bound", f"{text}. Widen it with --bounds, or try another model")
    if free:
        yield Caution("undetermined", f"Not determined by these data: {', '.join(free)}. {remedy}")
    if loose:
        text = f"Not determined, with a standard error larger than the value: {', '.join(loose)}"
        yield Caution("undetermined", f"{text}. {remedy}")
    if not spread.degrees_of_freedom:
        text = "There are no more measured values than parameters, so there are no standard errors"
        yield Caution("undetermined", f"{text}. {remedy}")
    usually_fitted = {parameter.name for parameter in plan.model.parameters if parameter.fitted}
    for slot, (value, origin) in plan.held.items():
        if origin == "assumed" and slot.name in usually_fitted:
            yield Caution(
                "assumed", f"{slot} has no value and was held at {value:g}. Vary it, or give it with --set"
            )


def _tally(samples: Sequence[Sample], owners: Index) -> str:
    return ", ".join(f"{count} of {samples[owner].name}" for owner, count in Counter(owners.tolist()).items())


def about_points(samples: Sequence[Sample], used: Index, failed: Index, split: Index) -> Iterator[Caution]:
    """Each array holds the sample of every point that was used, has no answer, or is split."""
    if idle := [sample.name for number, sample in enumerate(samples) if number not in used]:
        yield Caution("data", f"No point of {', '.join(idle)} has what this fit needs")
    if len(failed):
        text = f"The fitted model has no answer at some points ({_tally(samples, failed)})"
        yield Caution("failed_points", f"{text}. Vary more parameters, try another model, or exclude them")
    if len(split):
        text = (
            f"The fitted model splits a liquid that was measured as one phase (points: {_tally(samples, split)})"
        )
        yield Caution("splits", f"{text}. Unless the mixture does split there, vary more or try another model")


def about_uncertainties(unstated: Sequence[str], scatter: float) -> Iterator[Caution]:
    if unstated:
        yield Caution(
            "uncertainties", f"Typical uncertainties stand in where none is stored: {', '.join(unstated)}"
        )
    if scatter > POOR_FIT:
        text = f"The deviations are {scatter:.1f} times what the uncertainties allow"
        yield Caution("uncertainties", f"{text}. The standard errors follow the deviations")
