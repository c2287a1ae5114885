"""What to call a phase. Near critical points the names are conventions; these are ours."""

from phasedb.models.batched import Array, Mask
from phasedb.models.fluids import FluidIsotherm

COLD = 0.5  # the least coldness of a liquid: up to about 1.5 times its pseudo-critical T


def is_liquid_like(isotherm: FluidIsotherm, x: Array, openness: Array) -> Mask:
    """Denser than its pseudo-critical state, and not merely a compressed hot gas."""
    critical = isotherm.pseudo_critical(x)
    return (openness < critical.openness) & (critical.coldness > COLD)


def is_subcritical(isotherm: FluidIsotherm, x: Array) -> Mask:
    """By a margin that grows with its share of supercritical gases."""
    return isotherm.pseudo_critical(x).coldness > 1 + (x * isotherm.supercritical()).sum(0)


def is_condensed(isotherm: FluidIsotherm, x: Array, openness: Array) -> Mask:
    """A liquid even beside a denser one: dense, and subcritical."""
    dense = openness < isotherm.pseudo_critical(x).openness
    return dense & is_subcritical(isotherm, x) if dense.any() else dense
