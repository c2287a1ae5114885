"""Cubic equations of state: one core, a file for each equation and each mixing rule."""

from phasedb.models.eos.equations import EQUATIONS
from phasedb.models.eos.mixing import MIXING_RULES

__all__ = ["EQUATIONS", "MIXING_RULES"]
