"""Solvers for a liquid with an activity model, under an ideal or a corrected vapour."""

from phasedb.solvers.activity.binodals import binodal
from phasedb.solvers.activity.bubble import bubble_p, bubble_t
from phasedb.solvers.activity.dew import dew_p, dew_t
from phasedb.solvers.activity.envelopes import envelope
from phasedb.solvers.activity.flashes import flash, lle
from phasedb.solvers.activity.gaps import lever_rule, solubility
from phasedb.solvers.activity.solubility_curves import solubility_curve
from phasedb.solvers.activity.tie_lines import tie_line

__all__ = [
    "binodal", "bubble_p", "bubble_t", "dew_p", "dew_t", "envelope", "flash", "lever_rule", "lle",
    "solubility", "solubility_curve", "tie_line",
]  # fmt: skip
