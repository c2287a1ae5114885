"""Cubic equations of state: one core, a file for each equation and each mixing rule."""

from phasedb.models.eos.equations import EQUATIONS
from phasedb.models.eos.fluid import Fluid
from phasedb.models.eos.mixing import MIXING_RULES
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter

__all__ = ["EQUATIONS", "MIXING_RULES", "Fluid", "build", "parameters"]


def parameters(equation: str, rule: str) -> tuple[Parameter, ...]:
    return MIXING_RULES[rule].parameters + EQUATIONS[equation].parameters


def build(equation: str, rule: str, inputs: Inputs) -> Fluid:
    """Raises MissingData for what it needs and does not get."""
    return Fluid(EQUATIONS[equation].build(inputs), MIXING_RULES[rule].build(inputs))
