"""Everything that a model may read about a mixture.

A model reads through `Inputs` alone, and reads only what it uses. A job builds the model once over the
database and notes each answer: the answers are its provenance, and as a plain dict its frozen inputs.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import permutations
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from phasedb.errors import Gap, MissingData
from phasedb.models.batched import Array
from phasedb.models.parameters import Parameter, Scope, Slot

if TYPE_CHECKING:
    from phasedb.models.network import Network

# ("constant", position, property)  ("psat", position)  ("groups", position, scheme)
# ("group", scheme, name)  ("interaction", scheme, m, n)  ("parameter", name, *at)  ("network",)
# A job records the further ranges of a vapour pressure as ("psat", position, 2) and so on.
Key: TypeAlias = tuple[Any, ...]

IMPORT = "Import it from a CSV file (docs/reference-data.md)"
_SET = "Give it with --set or --params, import it, or fit it"


class PsatCorrelation(NamedTuple):
    form: str
    coefficients: tuple[float, ...]
    t_min: float | None = None
    t_max: float | None = None


Psat: TypeAlias = PsatCorrelation | list[PsatCorrelation]  # a list holds the ranges of one curve


class GroupDefinition(NamedTuple):
    main_group: str | None = None
    r: float | None = None
    q: float | None = None
    energy: float | None = None  # J/mol
    volume: float | None = None  # m3/mol


class Values(Protocol):
    def get(self, key: Key, /) -> Any: ...


@dataclass(frozen=True)
class Inputs:
    names: tuple[str, ...]
    cas: tuple[str | None, ...]
    values: Values
    overrides: Mapping[Slot, float | None] = field(default_factory=dict)  # None hides a stored value

    def __len__(self) -> int:
        return len(self.names)

    def overridden(self, values: Mapping[Slot, float], declared: Sequence[Parameter]) -> Inputs:
        """With these parameter values, which also hide stored values of the same pair in another form."""
        form = {parameter.name: parameter.form for parameter in declared}
        hidden = {
            Slot(other, slot.at): None
            for slot in values
            if form[slot.name]
            for other in form
            if form[other] not in ("", form[slot.name])
        }
        return replace(self, overrides={**self.overrides, **hidden, **values})

    def constant(self, position: int, name: str) -> float | None:
        return self.values.get(("constant", position, name))

    def constants(self, name: str) -> Array:
        """A constant of every component, (c, 1)."""
        return np.array(self.require(name, [self.constant(i, name) for i in range(len(self))]))[:, None]

    def vapor_pressures(self) -> list[Psat]:
        return self.require("vapour pressure", [self.values.get(("psat", i)) for i in range(len(self))])

    def assignment(self, position: int, scheme: str) -> Mapping[str, int] | None:
        return self.values.get(("groups", position, scheme))

    def assignments(self, scheme: str) -> list[Mapping[str, int]]:
        return self.require(f"{scheme} groups", [self.assignment(i, scheme) for i in range(len(self))])

    def group(self, scheme: str, name: str) -> GroupDefinition:
        definition = self.values.get(("group", scheme, name))
        if definition is None:
            raise MissingData([Gap(f"{scheme} group definition", name)], IMPORT)
        return definition

    def interaction(self, scheme: str, m: str, n: str) -> tuple[float, float, float] | None:
        """The table's a, b, c from main group m to n. Parameters of Scope.GROUPS go before it."""
        return self.values.get(("interaction", scheme, m, n))

    def is_estimate(self, *key: Any) -> bool:
        """Of a value that has been read."""
        return bool(self.values.get(("estimate", *key)))

    def network(self) -> Network:
        if (network := self.values.get(("network",))) is None:
            remedy = "Name one with --params, or take the shipped one: `phasedb upgrade --standard-data`"
            raise MissingData([Gap("trained model", "learned")], remedy)
        return network

    def stated(self, slot: Slot) -> float | None:
        """A parameter's value where one was set or stored, with no default."""
        if slot in self.overrides:
            return self.overrides[slot]
        return self.values.get(("parameter", slot.name, *slot.at))

    def value(self, parameter: Parameter, slot: Slot) -> float | None:
        """A parameter's stated value, or else its default."""
        value = self.stated(slot)
        if value is None and parameter.default is not None:
            self.values.get(("default", slot.name, *slot.at))  # so that a job records the use of a default
            return parameter.default
        return value

    def parameter(self, parameter: Parameter) -> Array:
        """Every value of a parameter: (c, c, 1) with a zero diagonal, (c, 1) or (1,), by its scope."""
        found = {slot: self.value(parameter, slot) for slot in parameter.slots(len(self))}
        self.require_slots([slot for slot, value in found.items() if value is None])
        if not parameter.of_pairs:
            values = np.array(list(found.values()), dtype=float)
            return values if parameter.scope is Scope.SYSTEM else values[:, None]
        matrix = np.zeros((len(self), len(self)))
        for slot, value in found.items():
            matrix[tuple(map(int, slot.at))] = value
        if parameter.scope is not Scope.DIRECTED:
            matrix = matrix + matrix.T if parameter.scope is Scope.SYMMETRIC else matrix - matrix.T
        return matrix[:, :, None]

    def terms(self, *parameters: Parameter) -> list[Array]:
        """Directed terms of one sum, each (c, c, 1). A pair may leave out some terms, but not all."""
        matrices = [np.zeros((len(self), len(self), 1)) for _ in parameters]
        missing = []
        for pair in permutations(range(len(self)), 2):
            values = [self.stated(Slot(parameter.name, pair)) for parameter in parameters]
            if all(value is None for value in values):
                missing.append(Slot(parameters[-1].name, pair))
            for matrix, value in zip(matrices, values, strict=True):
                matrix[pair] = value or 0.0
        self.require_slots(missing)
        return matrices

    def require(self, what: str, values: Sequence[Any]) -> list[Any]:
        """The values of all components, or a refusal that names those without one."""
        gaps = [Gap(what, name) for name, value in zip(self.names, values, strict=True) if value is None]
        if gaps:
            raise MissingData(gaps, IMPORT)
        return list(values)

    def require_slots(self, missing: Sequence[Slot]) -> None:
        """Refuse, naming the pairs, if there are any missing slots."""
        if missing:
            subjects = (sorted(self.names[int(i)] for i in slot.at) or self.names for slot in missing)
            gaps = dict.fromkeys(Gap("parameters", " + ".join(subject)) for subject in subjects)
            raise MissingData(list(gaps), f"Missing: {', '.join(map(str, missing))}. {_SET}")
