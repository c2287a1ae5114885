"""Phase equilibria of an equation of state. No solver needs a guess, and each verifies its answers."""

from phasedb.solvers.eos.branches import move_to_own_branch
from phasedb.solvers.eos.envelope import envelope
from phasedb.solvers.eos.flash import flash, lle, solubility
from phasedb.solvers.eos.properties import h_excess, ln_gamma
from phasedb.solvers.eos.saturation import bubble_p, bubble_t, dew_p, dew_t, retrograde_dew

__all__ = [
    "bubble_p",
    "bubble_t",
    "dew_p",
    "dew_t",
    "envelope",
    "flash",
    "h_excess",
    "lle",
    "ln_gamma",
    "move_to_own_branch",
    "retrograde_dew",
    "solubility",
]
