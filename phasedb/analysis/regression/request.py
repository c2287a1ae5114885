"""What a regression is asked: the data, and how to fit them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from phasedb.analysis.kinds.base import TieLines
from phasedb.measurements import Kind, Measurements
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Scope, Slot

STATED = "stated"  # the reason of a constraint that the user gave


@dataclass(frozen=True, eq=False)
class Sample:
    """One dataset. Samples with equal `positions` are one mixture, and must have equal `inputs`."""

    name: str
    kind: Kind
    points: Measurements
    inputs: Inputs  # of its own components, in its own order
    positions: tuple[int, ...]  # of those components in the fit's list of components

    def own_slot(self, parameter: Parameter, slot: Slot) -> tuple[Slot, float] | None:
        """A slot of the fit as this mixture numbers it, with the sign that carries a value over."""
        if parameter.scope is Scope.GROUPS:
            return slot, 1.0
        if not set(slot.at) <= set(self.positions):
            return None
        return parameter.slot(*(self.positions.index(int(position)) for position in slot.at))


class MisciblePair(NamedTuple):
    names: tuple[str, str]
    reason: str
    span: tuple[float, float]  # of the data's T, in K
    ln_gamma: tuple[float, ...] = ()  # of each at infinite dilution in the other, if a model predicts them


@dataclass(frozen=True)
class Options:
    """Keys are spelled as for `--set`; their digits follow the fit's list of components."""

    vary: tuple[str, ...] = ()  # none: the parameters that the model declares as fitted
    fixed: Mapping[str, float] = field(default_factory=dict)
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    objective: str | None = None  # None: the default of each kind of data
    method: str = "least-squares"
    tie_lines: TieLines = "midpoint"
    binaries_first: bool = False  # pairs with binary data follow those alone, and the rest the larger mixtures
    folds: int = 5  # of the cross-validation; 0 for none
    weights: Mapping[str, float] = field(default_factory=dict)  # of the squared residuals, by sample name
    miscible: tuple[MisciblePair, ...] = ()
    first_release: bool = False  # a request that it stored, which is searched as it was then, so that it verifies

    def factor(self, sample: Sample) -> float:
        """Of a sample's residuals."""
        return self.weights.get(sample.name, 1.0) ** 0.5


def component_names(samples: Sequence[Sample]) -> tuple[str, ...]:
    """The fit's list of components."""
    names = {at: name for s in samples for at, name in zip(s.positions, s.inputs.names, strict=True)}
    return tuple(names[position] for position in range(len(names)))
