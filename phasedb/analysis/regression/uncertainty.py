"""The covariance of fitted values, from the scatter of the residuals."""

from typing import NamedTuple

import numpy as np

from phasedb.models.batched import Array, Mask

RANK_TOLERANCE = 1e-5  # relative; finite differences cannot tell a weaker direction from none
NO_EFFECT = 1e-6  # change of the residuals over a variable's whole scale
FEWEST_DEGREES = 3.0  # of freedom, for a sort of residual to have a variance of its own


class Uncertainty(NamedTuple):
    covariance: Array  # NaN throughout where no degree of freedom is left
    degrees_of_freedom: float
    undetermined: Mask  # variables that can change, alone or together, with no effect on the residuals

    @property
    def known_covariance(self) -> Array:
        """With NaN for the undetermined variables."""
        return np.where(self.undetermined | self.undetermined[:, None], np.nan, self.covariance)

    @property
    def std_errors(self) -> list[float | None]:
        return [None if np.isnan(error) else error for error in np.sqrt(np.diag(self.known_covariance)).tolist()]


def uncertainty(
    residuals: Array,
    jacobian: Array,
    instruments: Array,
    share: Array,
    sorts: Array,
    rank_tolerance: float = RANK_TOLERANCE,
) -> Uncertainty:
    """For values at which the residuals are orthogonal to `instruments` (m, p): in least squares, the Jacobian.

    Each sort of residual has its own variance, so the result holds though the weights are not the true errors.
    """
    norms = np.linalg.norm(jacobian, axis=0)
    norms = np.where(norms > NO_EFFECT, norms, np.inf)
    left, strengths, right = np.linalg.svd(instruments / norms, full_matrices=False)
    seen = strengths > rank_tolerance
    undetermined = 1 - (right[seen] ** 2).sum(0) > 1e-4
    basis = left[:, seen].T
    influence = np.linalg.pinv(basis @ (jacobian / norms)) @ basis / norms[:, None]  # of residuals on values
    degrees = float(share.sum() - seen.sum())
    if degrees < 0.5:
        return Uncertainty(np.full((len(norms), len(norms)), np.nan), 0.0, undetermined)
    freedom = share - (jacobian * influence.T).sum(1)
    variances = np.full(len(residuals), (residuals**2).sum() / degrees)
    for sort in np.unique(sorts):
        own = sorts == sort
        if freedom[own].sum() >= FEWEST_DEGREES:
            variances[own] = (residuals[own] ** 2).sum() / freedom[own].sum()
    return Uncertainty((influence * variances) @ influence.T, degrees, undetermined)
