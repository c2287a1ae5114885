"""Maximum likelihood with errors in all variables, to first order (Britt and Luecke 1973).

The uncertainties of T and of the given composition are carried through the model into the calculated values.
Each point's differences are then weighted by the inverse of their covariance.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from phasedb.analysis.kinds.vle import BUBBLE_T, DEW_T
from phasedb.analysis.prediction import methods_in
from phasedb.analysis.regression.residuals import MixtureResiduals
from phasedb.measurements import Measurements
from phasedb.models.batched import Array
from phasedb.quantities import BY_FIELD, COMPOSITIONS, SCALARS

SMALLEST = 1e-6  # of a scale; a value stated to be exact gets this uncertainty
STEP = 1e-3  # of an uncertainty


def stated(points: Measurements, name: str) -> Array:
    """A quantity's standard uncertainties, with typical ones where the data have none."""
    quantity, values, given = BY_FIELD[name], getattr(points, name), points.uncertainty(name)
    size = values if quantity.relative else np.fmax.reduce(np.abs(values)) if quantity.floor else 1
    return np.where(np.isnan(given), quantity.uncertainty * size, given)


def unstated(blocks: Sequence[MixtureResiduals]) -> list[str]:
    """The measured quantities for which some uncertainties have to be assumed."""

    def lacks(points: Measurements, name: str) -> bool:
        blank = np.isnan(points.uncertainty(name)) & ~np.isnan(getattr(points, name))
        return bool((blank[:, :-1] if blank.ndim == 2 else blank).any())

    return [name for name in SCALARS + COMPOSITIONS if any(lacks(block.points, name) for block in blocks)]


def _own_uncertainty(points: Measurements, term: str) -> Array:
    """Of the measured values in a term's differences, (n, k)."""
    if term == "y":
        return stated(points, "y")[:, :-1]
    if term == "x_lle":
        return np.hstack([stated(points, "x_i"), stated(points, "x_ii")])
    return (stated(points, term) / (getattr(points, term) if BY_FIELD[term].relative else 1))[:, None]


def _nudged(block: MixtureResiduals) -> Iterator[Measurements]:
    """The points with one given variable after the other moved by STEP times its uncertainty."""
    points = block.points
    at_p = np.isin(block.methods, (BUBBLE_T, DEW_T))
    yield replace(points, t=points.t + STEP * stated(points, "t") * ~at_p)
    if at_p.any():
        yield replace(points, p=points.p + STEP * stated(points, "p") * at_p)
    for name in ("x", "y"):
        methods = [method for method in methods_in(block.methods) if method.given == name]
        given, composition = np.isin(block.methods, methods), getattr(points, name)
        for i in range(points.n_components - 1 if given.any() else 0):
            step = STEP * stated(points, name)[:, i] * given * (composition[:, i] > 0)
            step = np.where(composition[:, i] > composition[:, -1], -step, step)
            moved = composition.copy()
            moved[:, i] += step
            moved[:, -1] -= step
            yield replace(points, **{name: moved})


def _whitening(block: MixtureResiduals, values: Array) -> Array:
    own = np.hstack([_own_uncertainty(block.points, term) for term in block.terms]) / block.scale
    variances = np.where(block.counts, np.maximum(own, SMALLEST) ** 2, 1.0)
    covariance = variances[:, :, None] * np.eye(variances.shape[1])
    centre = block.differences(values[None])[0]
    for points in _nudged(block):
        effect = np.nan_to_num(block.differences(values[None], points)[0] - centre, posinf=0, neginf=0) / STEP
        covariance += effect[:, :, None] * effect[:, None, :]
    return np.linalg.inv(np.linalg.cholesky(covariance))


def reweight(blocks: Sequence[MixtureResiduals], values: Array) -> float:
    """Weights the blocks for the model at these values. Returns one standard deviation in the new residuals."""
    matrices = [_whitening(block, values) for block in blocks]
    weights = [np.diagonal(m, axis1=1, axis2=2)[block.counts] for m, block in zip(matrices, blocks, strict=True)]
    # A typical residual keeps its size, so that it stays as far below that of a failure as it was.
    deviation = 1 / float(np.median(np.concatenate(weights)))
    for block, matrix in zip(blocks, matrices, strict=True):
        block.whitening = matrix * deviation
    return deviation
