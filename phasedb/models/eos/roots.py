"""Real roots of cubic polynomials, to full relative precision even where they differ by many decades."""

import numpy as np

from phasedb.models.batched import Array


def outer_roots(c2: Array, c1: Array, c0: Array) -> tuple[Array, Array]:
    """The smallest positive and the largest root of z^3 + c2 z^2 + c1 z + c0; the same, if there is one."""
    shift = c2 / 3
    square = shift * shift
    p = square - c1 / 3
    h = shift * (0.5 * c1 - square) - 0.5 * c0
    p_cubed = p * p * p
    discriminant = h * h - p_cubed
    radical = np.sqrt(np.abs(discriminant))
    cardano = np.cbrt(h + np.copysign(radical + 1e-100, h))
    # cos(angle) through the tangent of half the angle, which NumPy evaluates several times faster.
    tangent = np.tan(np.arctan2(radical, h) / 6) ** 2
    viete = 2 * np.sqrt(np.abs(p)) * (1 - tangent) / (1 + tangent)
    z = np.where(discriminant < 0, viete, cardano + p / cardano) - shift
    slope = (3 * z + 2 * c2) * z + c1
    z -= (((z + c2) * z + c1) * z + c0) * slope / (slope * slope + 1e-20)

    # The other two follow from Vieta's formulas, in which nothing cancels at low pressure.
    product = -c0 / z
    mean = (c1 - product) / (2 * z)
    spread = mean * mean - product
    real = (spread > 0) & (mean > 0) & (product > 0)
    if not real.any():
        return z, z
    upper = np.where(real, mean + np.sqrt(np.abs(spread)), z)
    return np.where(real, np.minimum(product / upper, z), z), np.maximum(upper, z)
