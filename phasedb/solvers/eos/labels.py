"""What to call a phase. Near critical points the names are conventions; these are ours."""

from phasedb.models.batched import Array, Mask
from phasedb.models.fluids import FluidIsotherm

COLD = 0.5  # the least coldness of a liquid: up to about 1.5 times its pseudo-critical T


def is_liquid_like(isotherm: FluidIsotherm, x: Array, openness: Array) -> Mask:
    """Denser than its pseudo-critical state, and not merely a compressed hot gas."""
    critical = isotherm.pseudo_critical(x)
    return (openness < critical.openness) & (critical.coldness > COLD)


def is_condensed(isotherm: FluidIsotherm, x: Array, openness: Array) -> Mask:
    """A liquid even beside a denser one: dense, and subcritical by a margin that grows with its dissolved gas."""
    critical = isotherm.pseudo_critical(x)
    dense = openness < critical.openness
    if not dense.any():
        return dense
    return dense & (critical.coldness > 1 + (x * isotherm.supercritical()).sum(0))
