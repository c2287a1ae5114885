"""What a model states about itself. Callers ask these questions, and never what family it is."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Self

from phasedb.models.batched import Batched
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Slot

if TYPE_CHECKING:
    from phasedb.models.registry import Liquid, System
    from phasedb.models.scatter import Scatter


class TrainedRange(NamedTuple):
    """The states that a trained model can have learned from, with an ideal vapour."""

    t_min: float
    t_max: float
    p_boiling: float  # the highest, in Pa
    p_liquid: float


class OwnLiquid(Batched):
    """A built model that has no separate part for its liquid, as a `GammaPhi` has."""

    @property
    def liquid(self) -> Self:
        return self

    def with_liquid(self, liquid: Liquid) -> Liquid:
        return liquid


class ModelPart(Batched, ABC):
    """A model, or what modifies one: a vapour model or a mixing rule."""

    reference: ClassVar[str]
    parameters: ClassVar[tuple[Parameter, ...]] = ()

    @classmethod
    @abstractmethod
    def build(cls, inputs: Inputs) -> Self:
        """Raises MissingData for what it needs and does not get."""


class Declaration(ModelPart):
    """The class that is registered under a model's name."""

    kind: ClassVar[str]  # what `list models` calls it
    modifiers: ClassVar[Mapping[str, type[ModelPart]]] = {}  # what may follow its name and a plus sign
    scheme: ClassVar[str] = ""  # of the groups that its parameters name
    trained_range: ClassVar[TrainedRange | None] = None

    has_volume: ClassVar[bool]  # gives molar volumes, so its liquid depends on pressure
    needs_vapor_pressures: ClassVar[bool]  # boils by the stored ones, so has no answer above a critical T
    takes_vapor_model: ClassVar[bool] = False  # as its modifier, which leaves the liquid's parameters as they are
    transferable: ClassVar[bool] = True  # a pair's values hold in every mixture that contains the pair

    @classmethod
    @abstractmethod
    def build_system(cls, inputs: Inputs, modifier: str) -> System:
        """All phases."""

    @classmethod
    def build_liquid(cls, inputs: Inputs, modifier: str) -> Liquid:
        """Enough for activity coefficients and liquid splits."""
        return cls.build_system(inputs, modifier).liquid

    @classmethod
    def scatter(cls, inputs: Inputs) -> Scatter | None:
        """How far its answers may be off, if it knows that without a fit."""
        return None

    @classmethod
    def slots(cls, inputs: Inputs, parameter: Parameter) -> list[Slot]:
        """The parameter's slots that have an effect in this mixture, those of groups included."""
        return list(parameter.slots(len(inputs)))

    @classmethod
    def unstated(cls, inputs: Inputs, parameter: Parameter, slot: Slot) -> float | None:
        """What the model takes where no value is set or stored: a default, a constant or a table's value."""
        return parameter.default
