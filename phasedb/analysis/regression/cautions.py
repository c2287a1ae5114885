"""What a user should know before trusting a fit."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from phasedb.analysis.kinds.lle import SOLUBILITY
from phasedb.analysis.regression.activities import EqualActivities
from phasedb.analysis.regression.plan import FitPlan
from phasedb.analysis.regression.request import Sample
from phasedb.analysis.regression.residuals import MixtureResiduals
from phasedb.analysis.regression.uncertainty import Uncertainty
from phasedb.models.batched import Array, Index
from phasedb.models.parameters import Scope, Slot

ON_BOUND = 1e-5  # of a variable's scale
POOR_FIT = 3.0  # root mean square of the residuals, in stated standard uncertainties
TRACE_MISSED = 10.0  # a factor
MORE_DATA = "Vary fewer parameters, or add data of another kind or at other conditions"


def about_search(converged: bool, spread: Uncertainty) -> Iterator[str]:
    if not converged:
        yield "The fit did not converge. Vary fewer parameters, or bound them"
    if not spread.degrees_of_freedom:
        text = "There are no more measured values than parameters, so there are no standard errors"
        yield f"{text}. {MORE_DATA}"


def about_bounds(slot: Slot, value: float, bounds: tuple[float, float], scale: float) -> Iterator[str]:
    if min(abs(value - bound) for bound in bounds) <= ON_BOUND * scale:
        text = f"{slot} sits on its bound, {value:g}, so its standard error means little"
        yield f"{text}. Widen it with --bounds, or try another model"


def about_values(plan: FitPlan, values: Array, spread: Uncertainty) -> Iterator[str]:
    free, loose = [], []
    for k, (variable, error) in enumerate(zip(plan.variables, spread.std_errors, strict=True)):
        if spread.undetermined[k]:
            free.append(str(variable.slot))
        elif error and error > max(abs(values[k]), variable.scale / 10):  # but closely known to be near 0 will do
            loose.append(str(variable.slot))
        elif error and error > variable.parameter.bounds[1] - variable.parameter.bounds[0]:
            free.append(str(variable.slot))
        yield from about_bounds(variable.slot, values[k], variable.bounds, variable.scale)
    if free:
        yield f"Not determined by these data: {', '.join(free)}. {MORE_DATA}"
    if loose:
        text = f"Not determined, with a standard error larger than the value: {', '.join(loose)}"
        yield f"{text}. {MORE_DATA}"


def about_held(requested: FitPlan, plan: FitPlan) -> Iterator[str]:
    usually_fitted = {parameter.name for parameter in plan.model.parameters if parameter.fitted}
    constants = {p.name for p in plan.model.parameters if p.scope is Scope.COMPONENT} - usually_fitted
    if lacking := [str(s) for s, held in plan.held.items() if held.origin == "assumed" and s.name in constants]:
        text = (
            f"Constants that are not stored were held at stand-ins, not the components' own: {', '.join(lacking)}"
        )
        yield f"{text}. Import them, vary them, or give them with --set"
    for slot, (value, origin) in plan.held.items():
        if (stored := requested.held[slot].value) != value and value == requested.afresh().held[slot].value:
            text = f"{slot} was held at {value:g}, which fits these liquids better than the stored {stored:g}"
            yield f"{text}. Give it with --set to insist"
        elif origin == "assumed" and slot.name in usually_fitted:
            yield f"{slot} has no value and was held at {value:g}. Vary it, or give it with --set"


def about_gaps(usual: FitPlan, plan: FitPlan) -> dict[str, str]:
    remedy = "Give it with --set to insist, or give --unconstrained"
    return {
        str(slot): f"{slot} was held at {value:g}, since {before:g} gave a liquid too many. {remedy}"
        for slot, (value, _) in plan.held.items()
        if (before := usual.held[slot].value) != value
    }


def tally(samples: Sequence[Sample], owners: Index) -> str:
    return ", ".join(f"{count} of {samples[owner].name}" for owner, count in Counter(owners.tolist()).items())


def about_points(samples: Sequence[Sample], used: Index, failed: Index, split: Index) -> Iterator[str]:
    """Each array holds the sample of every point that was used, has no answer, or is split."""
    if idle := [sample.name for number, sample in enumerate(samples) if number not in used]:
        yield f"No point of {', '.join(idle)} has what this fit needs"
    if len(failed):
        text = f"The fitted model has no answer at some points ({tally(samples, failed)})"
        yield f"{text}. Vary more parameters, try another model, or exclude them"
    if len(split):
        text = f"The fitted model splits a liquid that was measured as one phase (points: {tally(samples, split)})"
        yield f"{text}. Unless the mixture does split there, vary more or try another model"


def about_traces(blocks: Sequence[MixtureResiduals], values: Array) -> Iterator[str]:
    """Beside other mixtures, the objective hardly minds a binary's trace solubility that is far too low."""
    for block in (each for each in blocks if len(blocks) > 1 and SOLUBILITY in each.methods):
        activities = EqualActivities(block)
        off = np.abs(activities.differences(values[None])[0, activities.traces])
        if len(off) and (factor := np.exp(np.median(off))) > TRACE_MISSED:
            text = f"The trace solubilities of {' + '.join(block.mixture.first.inputs.names)} are missed"
            yield f"{text} about {factor:,.0f}-fold. If they matter, try --binaries-first or --objective k-values"


def about_uncertainties(unstated: Sequence[str], scatter: float) -> Iterator[str]:
    if unstated:
        yield f"Typical uncertainties stand in where none is stored: {', '.join(unstated)}"
    if scatter > POOR_FIT:
        text = f"The deviations are {scatter:.1f} times what the uncertainties allow"
        yield f"{text}. The standard errors follow the deviations"
