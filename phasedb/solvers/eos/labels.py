"""What to call a phase. Near critical points the names are conventions; these are ours."""

from phasedb.models.batched import Array, Mask
from phasedb.models.eos.fluid import FluidIsotherm

COLD = (
    0.5  # least attraction of a liquid, over the critical attraction: up to about 1.5 times its pseudo-critical T
)


def is_liquid_like(isotherm: FluidIsotherm, x: Array, v: Array) -> Mask:
    """Denser than the critical state of its one-fluid model, and not merely a compressed hot gas."""
    core, a = isotherm.one_fluid(x)
    critical = core.critical()
    return (v < critical.v) & (a > COLD * critical.a)


def is_condensed(isotherm: FluidIsotherm, x: Array, v: Array) -> Mask:
    """A liquid even beside a denser one: dense, and subcritical by a margin that grows with its dissolved gas."""
    core, a = isotherm.one_fluid(x)
    critical = core.critical()
    dense = v < critical.v
    if not dense.any():
        return dense
    gas = (x * (isotherm.a < isotherm.core.critical().a)).sum(0)
    return dense & (a > (1 + gas) * critical.a)
