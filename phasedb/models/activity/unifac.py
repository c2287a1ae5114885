"""UNIFAC, with psi_mn = exp(-(a_mn + b_mn T + c_mn T^2)/T) from main group m to n.

The subgroups of one main group interact alike, so the residual part needs only A_mi, the area that main
group m has in molecule i. With Theta the area fractions of the main groups,

g^R/RT = -sum_i x_i sum_n A_ni ln(sum_m Theta_m psi_mn / the same sum in pure i).
"""

from dataclasses import dataclass
from itertools import permutations
from typing import ClassVar, Self

import numpy as np

from phasedb.errors import Gap, MissingData
from phasedb.models.activity.base import ActivityModel, LiquidIsotherm
from phasedb.models.activity.combinatorial import Combinatorial
from phasedb.models.batched import Array, dot, transposed
from phasedb.models.inputs import IMPORT, Inputs
from phasedb.models.parameters import Parameter, Scope, Slot
from phasedb.models.pure.groups import definitions

A = Parameter(
    "a",
    Scope.GROUPS,
    "K",
    "interaction of two main groups",
    (-10000, 20000),
    (100, -200, 600),
    fitted=True,
    linear=True,
)

_TERMS = ("a", "b", "c")


@dataclass(frozen=True)
class UNIFACIsotherm(LiquidIsotherm):
    combinatorial: Combinatorial
    areas: Array  # (groups, c, 1)
    contact: Array  # (c, groups, n): sum_m A_mi psi_mn
    pure: Array  # (c, n): sum_n A_ni ln(contact_in/q_i)

    def _surroundings(self, x: Array) -> tuple[Array, Array, Array]:
        """By main group: the mixture's area, its contacts, and ln(sum_m Theta_m psi_mn)."""
        area = dot(self.areas, x)
        contact = dot(transposed(self.contact), x)
        return area, contact, np.log(contact / area.sum(0))

    def ln_gamma(self, x: Array) -> Array:
        area, contact, ln_mean = self._surroundings(x)
        ln_gamma = self.combinatorial.ln_gamma(x) + self.pure
        ln_gamma += dot(transposed(self.areas), 1 - ln_mean)
        ln_gamma -= dot(self.contact, area / contact)
        return ln_gamma

    def g_excess(self, x: Array) -> Array:
        area, _, ln_mean = self._surroundings(x)
        return self.combinatorial.g_excess(x) + (x * self.pure).sum(0) - (area * ln_mean).sum(0)


@dataclass(frozen=True)
class UNIFAC(ActivityModel):
    """The arrays are padded with groups of no area, so that most mixtures stack. `at` cuts the padding off."""

    reference = "Fredenslund, Jones and Prausnitz (1975)"
    parameters: ClassVar[tuple[Parameter, ...]] = (A,)
    scheme = "unifac"
    table: ClassVar[str] = "unifac"  # the scheme under which its interactions are stored
    size_exponent: ClassVar[float] = 1.0

    combinatorial: Combinatorial
    n_groups: Array
    areas: Array  # (groups, c, 1)
    interactions: Array  # (terms, groups, groups, 1): a alone, or a, b and c

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        r, by_group = cls._molecules(inputs)
        size = max(4, len(by_group) + len(by_group) % 2)
        areas = np.zeros((size, len(inputs)))
        areas[: len(by_group)] = list(by_group.values())
        interactions = np.zeros((len(_TERMS), size, size, 1))
        gaps = []
        for (i, m), (j, n) in permutations(enumerate(by_group), 2):
            if terms := cls._interaction(inputs, m, n):
                interactions[:, i, j, 0] = terms
            else:
                gaps.append(Gap(f"{cls.table} interaction", f"{m}:{n}"))
        if gaps:
            raise MissingData(gaps, "Give it with --set or --params, import it, fit it, or choose another model")
        if len(cls.parameters) == 1 and not interactions[1:].any():
            interactions = interactions[:1]
        combinatorial = Combinatorial.build(r, areas.sum(0), cls.size_exponent)
        return cls(combinatorial, np.array([float(len(by_group))]), areas[:, :, None], interactions)

    @classmethod
    def slots(cls, inputs: Inputs, parameter: Parameter) -> list[Slot]:
        return [Slot(parameter.name, pair) for pair in permutations(cls._molecules(inputs)[1], 2)]

    @classmethod
    def unstated(cls, inputs: Inputs, parameter: Parameter, slot: Slot) -> float | None:
        terms = cls._interaction(inputs, *map(str, slot.at))
        return terms[_TERMS.index(slot.name)] if terms else inputs.stated(slot)

    def at(self, T: Array) -> LiquidIsotherm:
        used = slice(int(self.n_groups.max(initial=1)))
        areas, (a, *rest) = self.areas[used], self.interactions[:, used, used]
        psi = a * (-1 / T)
        if rest:
            psi -= rest[0]
            psi -= rest[1] * T
        np.exp(psi, out=psi)
        if areas.shape[-1] == 1:
            contact = np.tensordot(areas[..., 0], psi, (0, 0))
        else:
            contact = np.einsum("mis,mns->ins", areas, psi)
        q = areas.sum(0)
        pure = np.einsum("nis,ins->is", areas, np.log(contact)) - q * np.log(q)
        return UNIFACIsotherm(self.combinatorial, areas, contact, pure)

    @classmethod
    def _molecules(cls, inputs: Inputs) -> tuple[Array, dict[str, list[float]]]:
        """Each molecule's volume, and its area by main group. A main group without area interacts with nothing."""
        assignments = inputs.assignments(cls.scheme)
        defined = definitions(inputs, cls.scheme, assignments, "main_group", "r", "q")
        r = [0.0] * len(inputs)
        areas: dict[str, list[float]] = {}
        for i, counts in enumerate(assignments):
            for name, count in sorted(counts.items()):
                group = defined[name]
                r[i] += count * (group.r or 0.0)
                if group.q and count:
                    areas.setdefault(str(group.main_group), [0.0] * len(inputs))[i] += count * group.q
        shapeless = [
            name for i, name in enumerate(inputs.names) if not (r[i] and any(a[i] for a in areas.values()))
        ]
        if shapeless:
            raise MissingData([Gap(f"{cls.scheme} groups", name) for name in shapeless], IMPORT)
        return np.array(r), dict(sorted(areas.items()))

    @classmethod
    def _interaction(cls, inputs: Inputs, m: str, n: str) -> tuple[float, ...] | None:
        """a, b and c: each as stated, or else from the table. A pair that the table lacks needs a stated a."""
        stated = {
            p.name: value for p in cls.parameters if (value := inputs.stated(Slot(p.name, (m, n)))) is not None
        }
        table = inputs.interaction(cls.table, m, n) if len(stated) < len(cls.parameters) else None
        if table is None and A.name not in stated:
            return None
        return tuple(stated.get(name, value) for name, value in zip(_TERMS, table or (0.0, 0.0, 0.0), strict=True))
