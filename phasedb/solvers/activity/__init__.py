"""Solvers for a liquid with an activity model, under an ideal or a corrected vapour."""

from phasedb.solvers.activity.bubble import bubble_p, bubble_t
from phasedb.solvers.activity.dew import dew_p, dew_t
from phasedb.solvers.activity.flash import flash, lle

__all__ = ["bubble_p", "bubble_t", "dew_p", "dew_t", "flash", "lle"]
