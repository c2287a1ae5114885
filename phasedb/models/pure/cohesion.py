"""Liquid volume and solubility parameter at any temperature (Shimoyama et al. 2007, equations 7 to 9).

v = v25 + (vb - v25) (T - 298.15 K)/(Tb - 298.15 K) and delta = delta25 v25/v.
"""

from dataclasses import dataclass
from math import sqrt
from typing import Self

import numpy as np

from phasedb.errors import Gap, MissingData
from phasedb.models.batched import Array, Batched
from phasedb.models.inputs import Inputs
from phasedb.models.pure.groups import group_sum
from phasedb.physics import T25

MAX_EXPANSIVITY = 0.003  # 1/K, about twice that of hexane

_REMEDY = "Import the groups, or v25_m3_mol, vb_m3_mol, delta25_sqrt_pa and tb_k (docs/reference-data.md)"


@dataclass(frozen=True)
class Cohesion(Batched):
    v25: Array
    expansion: Array  # m3/(mol K)
    delta25: Array

    @classmethod
    def build(cls, inputs: Inputs) -> Self:
        """From stored constants, and from the groups of Fedors and Le Bas where there are none."""
        rows = []
        gaps: list[Gap] = []
        for position in range(len(inputs)):
            try:
                rows.append(_component(inputs, position))
            except MissingData as missing:
                gaps += missing.gaps
        if gaps:
            raise MissingData(list(dict.fromkeys(gaps)), _REMEDY)
        return cls(*np.array(rows).T[:, :, None])

    def at(self, T: Array) -> tuple[Array, Array]:
        """v in m3/mol and delta in Pa^0.5, each (c, n). NaN where the straight line gives no positive volume."""
        v = self.v25 + self.expansion * (T - T25)
        v[v <= 0] = np.nan
        return v, self.delta25 * self.v25 / v


def _component(inputs: Inputs, position: int) -> tuple[float, float, float]:
    v25, vb, delta25, tb = (
        inputs.constant(position, name) for name in ("v25_m3_mol", "vb_m3_mol", "delta25_sqrt_pa", "tb_k")
    )
    volumes_stored = bool(v25 and vb)
    v25 = v25 or group_sum(inputs, position, "fedors", "volume")
    vb = vb or group_sum(inputs, position, "le-bas", "volume")
    if v25 and not delta25 and (energy := group_sum(inputs, position, "fedors", "energy")):
        delta25 = sqrt(energy / v25)
    if not (v25 and delta25 and vb and tb):
        found = {"fedors groups": v25 and delta25, "le-bas groups": vb, "tb_k": tb}
        raise MissingData([Gap(what, inputs.names[position]) for what in found if not found[what]], _REMEDY)
    expansion = (vb - v25) / (tb - T25) if tb != T25 else 0.0
    if not volumes_stored or abs(tb - T25) < 1:
        # The errors of two estimates can outweigh their difference, above all for a boiling point near 25 C.
        expansion = min(max(expansion, 0.0), MAX_EXPANSIVITY * v25)
    return v25, expansion, delta25
