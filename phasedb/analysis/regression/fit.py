"""A regression from its request to its report."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple, get_args

import numpy as np

from phasedb.analysis.kinds.base import TieLines
from phasedb.analysis.regression import assessment, cautions, likelihood
from phasedb.analysis.regression.mixtures import MixtureSamples, mixtures_of
from phasedb.analysis.regression.objectives import OBJECTIVES
from phasedb.analysis.regression.optimisers import METHODS, Minima, linearised
from phasedb.analysis.regression.physical import Constrained, kept_physical, sounder
from phasedb.analysis.regression.plan import FitPlan, plan
from phasedb.analysis.regression.request import Options, Sample, component_names
from phasedb.analysis.regression.residuals import FAILED, MixtureResiduals, Residuals
from phasedb.analysis.regression.results import Deviations, Estimate, Fit, Stage
from phasedb.analysis.regression.search import BinariesFirst, Search, box_of, starts_of
from phasedb.analysis.regression.uncertainty import Uncertainty, uncertainty
from phasedb.errors import MissingData, NotApplicable, PhaseDBError, UnknownName
from phasedb.models.batched import Array, Mask
from phasedb.models.registry import Model

REWEIGHTINGS = 2  # the weights of the likelihood depend on the fitted model, though only weakly
CLEARLY_BETTER, AS_GOOD = 2.0, 1.2  # ratios of costs
NEGLIGIBLE = 1e-6  # a cost
# Of a setting's usual value. NRTL's alpha is 0.2 across a wide gap, and 0.47 for a pair that all but splits.
ACROSS_GAP, NEAR_GAP = 0.2 / 0.3, 0.47 / 0.3
HEAVIEST = 1e4  # weight


def check_options(options: Options) -> None:
    """Refuses what no data could make right."""
    if options.objective is not None and options.objective not in OBJECTIVES:
        raise UnknownName(f"There is no objective {options.objective!r}", list(OBJECTIVES))
    if options.method not in METHODS:
        raise UnknownName(f"There is no method {options.method!r}", list(METHODS))
    if options.tie_lines not in get_args(TieLines):
        raise UnknownName(f"Tie lines are not compared by {options.tie_lines!r}", get_args(TieLines))
    if options.folds == 1 or options.folds < 0:
        raise PhaseDBError("Cross-validation takes 2 or more folds, or 0 for none")
    for name, weight in options.weights.items():
        if not 1 / HEAVIEST <= weight <= HEAVIEST:
            raise PhaseDBError(
                f"The weight of {name} is {weight:g}. Give one from {1 / HEAVIEST:g} to {HEAVIEST:g}, "
                "or leave the dataset out"
            )


def _residuals(mixtures: Sequence[MixtureSamples], samples: Sequence[Sample], options: Options) -> Residuals:
    if options.objective and not any(sample.kind in OBJECTIVES[options.objective] for sample in samples):
        kinds = ", ".join(OBJECTIVES[options.objective])
        raise NotApplicable(f"The objective {options.objective} is for data of the kinds {kinds}. Leave it out")
    blocks = [block for block in (MixtureResiduals(mixture, options) for mixture in mixtures) if len(block.index)]
    if not blocks:
        names = ", ".join(sample.name for sample in samples)
        raise NotApplicable(
            f"No point of {names} is a mixture with a measured value that a model could be fitted to"
        )
    return Residuals(blocks)


def _search(planned: FitPlan, residuals: Residuals, options: Options) -> Search:
    box, optimiser = box_of(planned.variables), METHODS[options.method]
    if not options.binaries_first:
        return Search(residuals, box, optimiser)
    of_pairs = np.array([variable.parameter.of_pairs for variable in planned.variables])
    mixtures = [block.mixture.first.positions for block in residuals.blocks]
    binaries = [set(positions) for positions in mixtures if len(positions) == 2]
    first = of_pairs & [options.first_release or set(v.slot.at) in binaries for v in planned.variables]
    both = len(set(residuals.n_components > 2)) == 2
    if (options.first_release and (first.all() or not both)) or not first.any():
        raise PhaseDBError(
            "Fitting the binaries first needs a binary dataset of a pair whose values are varied. Add one, "
            "or leave out --binaries-first"
        )
    if not both:
        return Search(residuals, box, optimiser)
    return BinariesFirst(residuals, box, optimiser, first, bool((of_pairs & ~first).any()))


def _attempt(
    planned: FitPlan, samples: Sequence[Sample], options: Options, near: Minima | None = None
) -> tuple[FitPlan, Search, Minima]:
    search = _search(planned, _residuals(mixtures_of(planned, samples), samples, options), options)
    return planned, search, search.refine(near.values) if near else search.run(starts_of(planned.variables))


def _best(planned: FitPlan, samples: Sequence[Sample], options: Options) -> tuple[FitPlan, Search, Minima]:
    """A stored alpha that suits VLE may leave NRTL unable to split, so with LLE the usual one is tried too."""
    first, usual = _attempt(planned, samples, options), planned.afresh()
    if not any(sample.kind == "lle" for sample in samples) or usual == planned:
        return first
    second = _attempt(usual, samples, options)
    cost = second[2].cost[0]
    if not CLEARLY_BETTER * cost + NEGLIGIBLE < first[2].cost[0]:
        return first
    # The gain may be that of another alpha, or of a better minimum. Each stored value that does as well goes back.
    changes = {slot: abs(held.value - usual.held[slot].value) for slot, held in planned.held.items()}
    for slot in sorted((s for s in changes if changes[s] and not options.first_release), key=changes.__getitem__):
        restored = replace(second[0], held={**second[0].held, slot: planned.held[slot]})
        if (trial := _attempt(restored, samples, options, second[2]))[2].cost[0] <= AS_GOOD * cost + NEGLIGIBLE:
            second = trial
    return second


class _Solution(NamedTuple):
    plan: FitPlan
    found: Constrained
    cost: float


def _solved(planned: FitPlan, search: Search, best: Minima, options: Options) -> _Solution:
    deviation = 1.0
    for _ in range(REWEIGHTINGS if options.objective == "likelihood" else 0):
        deviation = likelihood.reweight(search.residuals.blocks, best.values[0])
        best = search.refine(best.values)
    found = kept_physical(search, best, options.miscible, starts_of(planned.variables))
    return _Solution(planned, found, float(found.kept.best.cost[0]) / deviation**2)


def _soundest(requested: FitPlan, samples: Sequence[Sample], options: Options) -> _Solution:
    """A false liquid may come from a pair's setting, such as NRTL's alpha, that no varied value makes up for."""
    first, names = _solved(*_best(requested, samples, options), options), component_names(samples)

    def places(pairs: Iterable[Iterable[str]]) -> set[frozenset[int]]:
        return {frozenset(map(names.index, pair)) for pair in pairs}

    other = first.plan.rescaled(places(first.found.strained), NEAR_GAP)
    if first.found.met_three_liquids:
        held = [set(pair.names) for pair in options.miscible]
        other = other.rescaled(
            places(pair for pair in combinations(names, 2) if set(pair) not in held), ACROSS_GAP
        )
    if other != first.plan:
        second = _solved(*_attempt(other, samples, options), options)
        old, new = first.found.kept.faults, second.found.kept.faults
        ratio = (second.cost + NEGLIGIBLE) / (first.cost + NEGLIGIBLE)
        if sounder(new, old, ratio) or (ratio < 1 and not sounder(old, new, 0)):
            held_by_setting = {name: first.found.warnings[name] for name in map(" + ".join, first.found.strained)}
            said = ({} if old.split else held_by_setting) | second.found.warnings
            return second._replace(
                found=second.found._replace(warnings=said | cautions.about_gaps(first.plan, other))
            )
    return first


def _uncertainty(search: Search, values: Array, pooled: bool) -> tuple[Uncertainty, Mask]:
    """And which residuals have failed."""
    residuals, box = search.residuals, search.box
    at, jacobians = linearised(lambda trials, _: residuals(trials), values[None], np.zeros(1, dtype=np.intp), box)
    failed, jacobian = at[0] == FAILED * residuals.factor, jacobians[0].T
    if failed.all():
        raise NotApplicable("The model has no answer at any point, from any start. Try another, or vary more")
    sorts = np.zeros(len(failed)) if pooled else residuals.term
    # Residuals that no variable moves, the failed ones among them, say nothing about the variables' errors.
    moved = (jacobian.any(1) if jacobian.any() else ~failed) & search.fitted
    found = uncertainty(
        *(a[moved] for a in (at[0], jacobian, search.instruments(jacobian), residuals.share, sorts))
    )
    return found._replace(covariance=found.covariance * box.scale * box.scale[:, None]), failed


def _cross_validated(search: Search, best: Minima, options: Options) -> Deviations | None:
    """Each point is predicted by a fit that has not seen it. The points are dealt into the folds in turn."""
    residuals = search.residuals
    folds = min(options.folds, residuals.n_points)
    if folds < 2:
        return None
    included = residuals.point % folds != np.arange(folds)[:, None]
    if (included @ (residuals.share * search.fitted)).min() < best.values.shape[1]:
        return None  # such a refit would stay where it starts, at values that have seen every point
    values = search.refine(best.values.repeat(folds, 0), included).values
    models, first = [], 0
    for block in residuals.blocks:
        fold = np.zeros(len(block.mixture.points), dtype=np.intp)
        fold[block.index] = (first + np.arange(len(block.index))) % folds
        models.append(block.mixture.systems(values, fold))
        first += len(block.index)
    return assessment.deviations([block.mixture for block in residuals.blocks], models, options.tie_lines)


def _deviations(search: Search, best: Minima, options: Options) -> dict[Stage, Deviations]:
    mixtures = [block.mixture for block in search.residuals.blocks]
    stages: dict[Stage, Deviations] = {}
    with suppress(MissingData):
        stored = [mixture.built(mixture.first.inputs) for mixture in mixtures]
        stages["before"] = assessment.deviations(mixtures, stored, options.tie_lines)
    fitted = [mixture.systems(best.values, np.zeros_like(mixture.owners)) for mixture in mixtures]
    stages["after"] = assessment.deviations(mixtures, fitted, options.tie_lines)
    if validated := _cross_validated(search, best, options):
        stages["cross-validated"] = validated
    return stages


def _estimates(planned: FitPlan, values: Array, spread: Uncertainty) -> tuple[Estimate, ...]:
    units = {parameter.name: parameter.unit for parameter in planned.model.parameters}
    fitted = zip(planned.variables, values.tolist(), spread.std_errors, strict=True)
    return (
        *(
            Estimate(variable.slot, value, error, variable.parameter.unit, "fitted")
            for variable, value, error in fitted
        ),
        *(Estimate(slot, value, None, units[slot.name], origin) for slot, (value, origin) in planned.held.items()),
    )


@np.errstate(all="ignore")
def regress(model: Model, samples: Sequence[Sample], options: Options | None = None) -> Fit:
    """Fits a model's parameters to datasets of any kinds, with no guess and the same result every time."""
    options = options or Options()
    check_options(options)
    # The search tells a failed point by the size of its residual, so no weight may be above 1 there.
    weights = {sample.name: options.weights.get(sample.name, 1.0) for sample in samples}
    heaviest = max(weights.values(), default=1.0)
    options = replace(options, weights={name: weight / heaviest for name, weight in weights.items()})
    requested = plan(model, samples, options)
    planned, found, cost = _soundest(requested, samples, options)
    search, best, _ = found.kept
    residuals, blocks = search.residuals, search.residuals.blocks
    by_likelihood, values, cost = options.objective == "likelihood", best.values[0], cost * heaviest
    spread, failed = _uncertainty(search, values, pooled=by_likelihood)

    owners = np.concatenate([block.mixture.owners[block.index] for block in blocks])
    split = np.concatenate([assessment.split_points(block.mixture, values) for block in blocks])
    warnings = [
        *cautions.about_search(bool(best.converged[0]), spread),
        *cautions.about_values(planned, values, spread),
        *cautions.about_held(requested, planned),
        *found.warnings.values(),
        *cautions.about_traces(blocks, values),
        *cautions.about_points(samples, owners, owners[np.unique(residuals.point[failed])], split),
    ]
    if not search.fitted.all():
        warnings.append("Every varied pair has binary data, so the larger mixtures were predicted and not fitted")
    if by_likelihood:
        scatter = (cost / max(spread.degrees_of_freedom, 1)) ** 0.5
        warnings += cautions.about_uncertainties(likelihood.unstated(blocks), 0 if failed.any() else scatter)
    return Fit(
        components=component_names(samples),
        temperatures=np.concatenate([sample.points.t for sample in samples]),
        estimates=_estimates(planned, values, spread),
        covariance=spread.known_covariance,
        degrees_of_freedom=spread.degrees_of_freedom,
        converged=bool(best.converged[0]),
        cost=cost,
        n_points=residuals.n_points,
        warnings=tuple(warnings),
        deviations=_deviations(search, best, options),
    )
