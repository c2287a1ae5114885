"""How far a predictive model may be off, as independent directions in which its answers could move."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from phasedb.models.batched import Array, combined
from phasedb.models.gamma_phi import GammaPhi
from phasedb.models.pure.vapor_pressure import VaporPressures

if TYPE_CHECKING:
    from phasedb.models.activity.base import ActivityModel

CONFIDENCE_PCT = 90
# The members' disagreement, and the errors that they share.
ENSEMBLE = "ensemble"
PROPORTIONAL = "proportional"  # to a pair's whole interaction
GIBBS, IONIC_GIBBS, ENTHALPY = "gibbs", "ionic gibbs", "enthalpy"  # terms x_i x_j in g^E/RT and h^E/RT
PSAT, ESTIMATED_PSAT = "psat", "estimated psat"  # in ln psat
# For a pair that it has learned from several articles, and for its components.
STUDIED, STUDIED_PSAT = ("studied proportional", "studied gibbs"), "studied psat"
SOURCES = (ENSEMBLE, PROPORTIONAL, GIBBS, IONIC_GIBBS, ENTHALPY, PSAT, ESTIMATED_PSAT, *STUDIED, STUDIED_PSAT)


@dataclass(frozen=True)
class ScaledPressures(VaporPressures):
    ln_factors: Array  # (c, 1)

    def ln_p(self, T: Array) -> Array:
        return super().ln_p(T) + self.ln_factors


def shifted_system(system: Any, liquid: Any, of_psat: Any) -> GammaPhi:
    return GammaPhi(liquid, ScaledPressures(system.psat.curves, of_psat), system.vapor)


class Scatter(NamedTuple):
    """The effects of the directions add in squares. Each, times its source's factor, is half an interval."""

    factors: Mapping[str, float]  # by source, from a calibration
    liquid: ActivityModel  # linear in the arrays in which the others differ from it
    others: list[tuple[str, ActivityModel]]  # each one unit away, with its source
    psat_sources: tuple[str, ...]  # of each component

    def shifts(self, step: float) -> Iterator[tuple[ActivityModel, Array]]:
        """The liquid and the change in ln psat, that share of half an interval along each direction."""
        unchanged = np.zeros((len(self.psat_sources), 1))
        for source, other in self.others:
            share = step * self.factors[source]
            yield combined(lambda a, b, share=share: a + share * (b - a), [self.liquid, other]), unchanged
        for source, direction in zip(self.psat_sources, np.eye(len(unchanged)), strict=True):
            yield self.liquid, step * self.factors[source] * direction[:, None]
