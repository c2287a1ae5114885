"""Wilson's equation with a multiplier: g^E/RT = -C sum_i x_i ln(sum_j Lambda_ij x_j).

Each Lambda_ij is stated in one of three forms: (v_j/v_i) exp(-r_ij/RT), itself, or exp(a_ij + b_ij/T).
"""

from dataclasses import dataclass
from itertools import permutations
from math import log
from typing import Self

import numpy as np

from phasedb.errors import Gap, MissingData, PhaseDBError
from phasedb.models.activity.base import ActivityModel, LiquidIsotherm
from phasedb.models.batched import Array, dot, transposed
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Scope, Slot
from phasedb.models.pure.groups import group_sum
from phasedb.models.pure.rackett import Rackett, rackett_factor
from phasedb.physics import T25, R

ENERGY = Parameter(
    "r",
    Scope.DIRECTED,
    "J/mol",
    "g_ij - g_ii",
    (-20000, 40000),
    (1000, -1500, 6000),
    fitted=True,
    form="energy",
    linear=True,
)
LAMBDA = Parameter("lambda", Scope.DIRECTED, "", "Lambda itself", (1e-6, 100), (0.7, 0.1, 2), form="constant")
A = Parameter("a", Scope.DIRECTED, "", "constant term of ln Lambda", (-50, 50), (0,), form="terms", linear=True)
B = Parameter(
    "b",
    Scope.DIRECTED,
    "K",
    "term of ln Lambda in 1/T",
    (-10000, 10000),
    (-100, 200, -700),
    form="terms",
    linear=True,
)
C = Parameter("c", Scope.SYSTEM, "", "multiplier of g^E", (0.5, 5), (1,), default=1.0, linear=True)

_MAX_REDUCED_T = 0.75  # a gas at 25 C has the volume of its liquid at this fraction of Tc


@dataclass(frozen=True)
class WilsonIsotherm(LiquidIsotherm):
    lambdas: Array
    c: Array

    def ln_gamma(self, x: Array) -> Array:
        total = dot(self.lambdas, x)
        return self.c * (1 - np.log(total) - dot(transposed(self.lambdas), x / total))

    def g_excess(self, x: Array) -> Array:
        return -self.c * (x * np.log(dot(self.lambdas, x))).sum(0)


@dataclass(frozen=True)
class Wilson(ActivityModel):
    """Whatever the stated form, it is held as ln Lambda = a + b/T."""

    reference = "Wilson (1964)"
    parameters = (ENERGY, LAMBDA, A, B, C)

    a: Array
    b: Array
    c: Array

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        stated = {pair: _stated(inputs, pair) for pair in permutations(range(len(inputs)), 2)}
        inputs.require_slots([Slot(ENERGY.name, pair) for pair, values in stated.items() if not values])
        volumes = _volumes(inputs, {i for pair, values in stated.items() if ENERGY.name in values for i in pair})
        a, b = np.zeros((2, len(inputs), len(inputs), 1))
        for (i, j), values in stated.items():
            if ENERGY.name in values:
                a[i, j], b[i, j] = log(volumes[j] / volumes[i]), -values[ENERGY.name] / R
            elif LAMBDA.name in values:
                a[i, j] = log(values[LAMBDA.name])
            else:
                a[i, j], b[i, j] = values.get(A.name, 0.0), values.get(B.name, 0.0)
        return cls(a, b, inputs.parameter(C))

    def at(self, T: Array) -> LiquidIsotherm:
        return WilsonIsotherm(np.exp(self.a + self.b / T), self.c)


def _stated(inputs: Inputs, pair: tuple[int, ...]) -> dict[str, float]:
    """The values behind one Lambda, which must be of one form."""
    values, forms = {}, set()
    for parameter in (ENERGY, LAMBDA, A, B):
        if (value := inputs.stated(Slot(parameter.name, pair))) is not None:
            values[parameter.name] = value
            forms.add(parameter.form)
    if len(forms) > 1:
        keys = " and ".join(str(Slot(name, pair)) for name in values)
        raise PhaseDBError(f"{keys} state the same Lambda in different forms. Give r, or lambda, or a and b")
    if values.get(LAMBDA.name, 1) <= 0:
        raise PhaseDBError(f"{Slot(LAMBDA.name, pair)} is {values[LAMBDA.name]:g}. Give a positive value")
    return values


def _volumes(inputs: Inputs, positions: set[int]) -> dict[int, float]:
    volumes = {i: _volume(inputs, i) for i in sorted(positions)}
    if gaps := [Gap("v25_m3_mol", inputs.names[i]) for i, volume in volumes.items() if not volume]:
        raise MissingData(
            gaps, "Import it (docs/reference-data.md), or state the pair as lambda12 or as a12 and b12"
        )
    return volumes


def _volume(inputs: Inputs, position: int) -> float:
    """The liquid volume at 25 C: stored, or by Rackett's equation, or from Fedors' groups; or else 0."""
    if stored := inputs.constant(position, "v25_m3_mol"):
        return stored
    tc, pc = inputs.constant(position, "tc_k"), inputs.constant(position, "pc_pa")
    if tc and pc and (z := rackett_factor(inputs, position)):
        return Rackett(*np.array([[tc], [pc], [z]])).volume(np.array([min(T25, _MAX_REDUCED_T * tc)])).item()
    return group_sum(inputs, position, "fedors", "volume") or 0.0
