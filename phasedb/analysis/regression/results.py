"""What a regression returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from phasedb.analysis.deviations import Statistic
from phasedb.analysis.regression.plan import Origin
from phasedb.models.batched import Array
from phasedb.models.parameters import Slot

Stage = Literal["before", "after", "cross-validated"]


class Estimate(NamedTuple):
    slot: Slot
    value: float
    std_error: float | None  # None where it was held, or the data give none
    unit: str
    origin: Origin


class Deviations(NamedTuple):
    """Statistics by quantity, as a prediction job would give them."""

    overall: Mapping[str, Statistic]
    by_sample: tuple[Mapping[str, Statistic], ...]


@dataclass(frozen=True, eq=False)
class Fit:
    """`estimates` has the p fitted values first, in the order of the covariance, and then the held ones."""

    components: tuple[str, ...]  # the digits of the slots follow these
    temperatures: Array  # those that it rests on; NaN for a point without one
    estimates: tuple[Estimate, ...]
    covariance: Array  # (p, p); NaN for a value without a standard error
    degrees_of_freedom: float
    converged: bool
    cost: float  # the sum of the squared, weighted residuals
    n_points: int
    warnings: tuple[str, ...]
    # No "before" without stored values, and no "cross-validated" with too few points.
    deviations: Mapping[Stage, Deviations]

    @property
    def correlations(self) -> Array:
        errors = np.sqrt(np.diag(self.covariance))
        with np.errstate(all="ignore"):
            return np.clip(self.covariance / errors / errors[:, None], -1, 1)

    @property
    def coverage_factor(self) -> float:
        """Student's t: half the 95 % interval, in standard errors."""
        from scipy.special import stdtrit

        return float(stdtrit(self.degrees_of_freedom, 0.975))
