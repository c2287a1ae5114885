"""UNIQUAC: g^E/RT = g^C/RT - sum_i x_i q_i ln(sum_j theta_j tau_ji), with tau_ij = exp(a_ij + b_ij/T)."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from phasedb.errors import Gap, MissingData, PhaseDBError
from phasedb.models.activity.base import ActivityModel, LiquidIsotherm
from phasedb.models.activity.combinatorial import Combinatorial
from phasedb.models.batched import Array, dot, transposed
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Scope, Slot
from phasedb.models.pure.groups import group_sum

A = Parameter("a", Scope.DIRECTED, "", "constant term of ln tau", (-50, 50), (0,), linear=True)
B = Parameter(
    "b", Scope.DIRECTED, "K", "term of ln tau in 1/T", (-5000, 5000), (-50, 150, -400), fitted=True, linear=True
)
VOLUME = Parameter("r", Scope.COMPONENT, "", "volume, in place of the stored one", (0.1, 100), (3,))
AREA = Parameter("q", Scope.COMPONENT, "", "area, in place of the stored one", (0.1, 100), (3,))


@dataclass(frozen=True)
class UNIQUACIsotherm(LiquidIsotherm):
    combinatorial: Combinatorial
    q: Array
    tau: Array

    def _surroundings(self, x: Array) -> tuple[Array, Array]:
        theta = x * self.q
        theta /= theta.sum(0)
        return theta, dot(transposed(self.tau), theta)

    def ln_gamma(self, x: Array) -> Array:
        theta, total = self._surroundings(x)
        return self.combinatorial.ln_gamma(x) + self.q * (1 - np.log(total) - dot(self.tau, theta / total))

    def g_excess(self, x: Array) -> Array:
        _, total = self._surroundings(x)
        return self.combinatorial.g_excess(x) - (x * self.q * np.log(total)).sum(0)


@dataclass(frozen=True)
class UNIQUAC(ActivityModel):
    reference = "Abrams and Prausnitz (1975)"
    parameters = (A, B, VOLUME, AREA)

    combinatorial: Combinatorial
    q: Array
    a: Array
    b: Array

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        sizes = {slot: cls.unstated(inputs, p, slot) for p in (VOLUME, AREA) for slot in p.slots(len(inputs))}
        if unknown := [slot for slot, size in sizes.items() if size is None]:
            gaps = [Gap(f"uniquac_{slot.name}", inputs.names[int(slot.at[0])]) for slot in unknown]
            keys = ", ".join(map(str, unknown))
            raise MissingData(
                gaps, f"Give {keys} with --set, or import them or the unifac groups (docs/reference-data.md)"
            )
        for slot, size in sizes.items():
            if size is not None and size <= 0:
                raise PhaseDBError(f"{slot} is {size:g}. Give a positive value")
        r, q = np.array(list(sizes.values()), dtype=float).reshape(2, -1)
        return cls(Combinatorial.build(r, q), q[:, None], *inputs.terms(A, B))

    @classmethod
    def unstated(cls, inputs: Inputs, parameter: Parameter, slot: Slot) -> float | None:
        value = inputs.value(parameter, slot)
        if value is None and slot.name in (VOLUME.name, AREA.name):
            position = int(slot.at[0])
            stored = inputs.constant(position, f"uniquac_{slot.name}")
            return stored or group_sum(inputs, position, "unifac", slot.name)
        return value

    def at(self, T: Array) -> LiquidIsotherm:
        return UNIQUACIsotherm(self.combinatorial, self.q, np.exp(self.a + self.b / T))
