"""What a regression is asked: the data, and how to fit them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from phasedb.analysis.kinds.base import TieLines
from phasedb.measurements import Kind, Measurements
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Scope, Slot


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


@dataclass(frozen=True)
class Options:
    """Keys are spelled as for `--set`; their digits follow the fit's list of components."""

    vary: tuple[str, ...] = ()  # none: the parameters that the model declares as fitted
    fixed: Mapping[str, float] = field(default_factory=dict)
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    objective: str | None = None  # None: the default of each kind of data
    method: str = "least-squares"
    tie_lines: TieLines = "midpoint"
    binaries_first: bool = False  # pairs follow the binaries alone, and the other parameters the larger mixtures
    folds: int = 5  # of the cross-validation; 0 for none


def component_names(samples: Sequence[Sample]) -> tuple[str, ...]:
    """The fit's list of components."""
    names = {at: name for s in samples for at, name in zip(s.positions, s.inputs.names, strict=True)}
    return tuple(names[position] for position in range(len(names)))
