"""The factors on a model's scatter with which its intervals hold the stated share of held-out values."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from phasedb.analysis.sensitivity import widths
from phasedb.models.batched import Array, Mask
from phasedb.models.scatter import CONFIDENCE_PCT, SOURCES

MIN_DATASETS = 100  # held out, and counted once for each quantity
# By source. A factor that the data leave open stays near this.
START = (2.0, 0.1, 0.2, 0.4, 0.2, 0.03, 0.3, 0.05, 0.1, 0.01)
SHARPNESS = 1.5e-2  # the price of wide intervals, so that the sources that tell errors apart are preferred
PULL = 3e-3  # towards the start
SOFTNESS = 0.1  # in the logarithm of an error, so that the share within an interval has a slope

Factors = Mapping[str, float]


class Errors(NamedTuple):
    """Of one quantity in one dataset."""

    quantity: str
    half: bool  # of the articles
    sizes: Array  # (n,)
    variances: Array  # (sources, n)
    is_studied: bool = False  # trained on, with other articles; else held out

    def inside(self, factors: Factors) -> Mask:
        return self.sizes <= widths(self.variances, factors)


def calibrated(errors: Sequence[Errors]) -> Factors | None:
    """Each quantity comes as near to the share as it can, and counts by the root of its number of datasets."""
    from scipy.optimize import minimize, minimize_scalar

    errors = [each for each in errors if len(each.sizes)]
    if sum(not each.is_studied for each in errors) < MIN_DATASETS:
        return None
    by_quantity = defaultdict(list)
    for each in errors:
        by_quantity[each.quantity, each.is_studied].append(each)
    samples = [
        (np.concatenate([e.sizes for e in found]), np.hstack([e.variances for e in found]), len(found) ** 0.5)
        for found in by_quantity.values()
    ]

    def factors(ln_ratios: Array) -> Factors:
        return dict(zip(SOURCES, (np.array(START) * np.exp(ln_ratios)).tolist(), strict=True))

    weights = np.array([weight for *_, weight in samples])

    def measures(ln_ratios: Array) -> Array:
        """Of each quantity: how far its share is off, and the mean logarithm of its widths."""
        found = []
        for sizes, variances, _ in samples:
            ln_widths = np.log(widths(variances, factors(ln_ratios)) + 1e-30)
            inside = 0.5 + 0.5 * np.tanh((ln_widths - np.log(sizes + 1e-40)) / SOFTNESS)
            found.append((inside.mean() - CONFIDENCE_PCT / 100, ln_widths.mean()))
        return np.array(found).T

    def cost(ln_ratios: Array) -> float:
        off, ln_widths = measures(ln_ratios)
        return 1e4 * (np.average(off**2 + SHARPNESS * ln_widths, weights=weights) + PULL * (ln_ratios**2).mean())

    best = minimize(cost, np.zeros(len(SOURCES)), method="L-BFGS-B", bounds=[(-4, 4)] * len(SOURCES)).x
    # That price has made all of them a little too narrow.
    best += minimize_scalar(lambda shift: (weights @ measures(best + shift)[0]) ** 2, bounds=(0, 1)).x
    return {source: float(f"{factor:.2g}") for source, factor in factors(best).items()}


def cross_validated(errors: Sequence[Errors]) -> dict[bool, Factors]:
    """For each half of the articles, the factors from the other. Empty if either is too small."""
    first, second = (calibrated([each for each in errors if each.half != half]) for half in (False, True))
    return {False: first, True: second} if first and second else {}
