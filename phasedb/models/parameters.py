"""How a model declares its parameters, and how users spell them (`b12`, `beta`, `CH2:CH2O`)."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import combinations, permutations
from typing import NamedTuple

from phasedb.errors import PhaseDBError


class Scope(StrEnum):
    DIRECTED = "directed"  # ij and ji are two values
    SYMMETRIC = "symmetric"
    ANTISYMMETRIC = "antisymmetric"  # ji = -ij
    COMPONENT = "component"
    SYSTEM = "system"
    GROUPS = "groups"  # from one main group to another


class Slot(NamedTuple):
    """One value of a parameter: `at` holds component positions from 0, main groups, or nothing."""

    name: str
    at: tuple[int, ...] | tuple[str, ...] = ()

    @property
    def of_groups(self) -> bool:
        return bool(self.at) and isinstance(self.at[0], str)

    def __str__(self) -> str:
        if self.of_groups:
            groups = ":".join(map(str, self.at))
            return groups if self.name == "a" else f"{groups}:{self.name}"
        digits = [str(int(position) + 1) for position in self.at]
        return self.name + ("_" if any(len(d) > 1 for d in digits) else "").join(digits)


@dataclass(frozen=True)
class Parameter:
    name: str
    scope: Scope
    unit: str
    meaning: str
    bounds: tuple[float, float]  # of a fit; values outside them may still be set
    starts: tuple[float, ...]  # of a fit; the first also stands in where a fit holds the parameter fixed
    default: float | None = None  # used, and recorded as a default, where no value is stored
    fitted: bool = False  # varied by a fit that names no parameters
    form: str = ""  # parameters of different forms are alternative ways to state one pair
    aliases: tuple[str, ...] = ()
    linear: bool = False  # `build` takes any value, and its arrays are linear in all such parameters together

    @property
    def of_pairs(self) -> bool:
        return self.scope in (Scope.DIRECTED, Scope.SYMMETRIC, Scope.ANTISYMMETRIC)

    def slots(self, n_components: int) -> Iterator[Slot]:
        """Its independent values in a mixture. Those of groups depend on the molecules and are not listed."""
        if self.scope is Scope.GROUPS:
            return
        choose = permutations if self.scope is Scope.DIRECTED else combinations
        width = 2 if self.of_pairs else int(self.scope is Scope.COMPONENT)
        yield from (Slot(self.name, at) for at in choose(range(n_components), width))

    def slot(self, *at: int) -> tuple[Slot, float]:
        """The independent slot behind these positions, and the sign that carries a value over to it."""
        if self.scope in (Scope.SYMMETRIC, Scope.ANTISYMMETRIC) and at[0] > at[1]:
            return Slot(self.name, at[::-1]), -1.0 if self.scope is Scope.ANTISYMMETRIC else 1.0
        return Slot(self.name, at), 1.0


def lacking(declared: Sequence[Parameter], given: Collection[Slot], pair: tuple[int, int]) -> list[Slot]:
    """The slots that a pair still needs, given these; none if it is whole.

    A directed parameter that fits leave alone is another term or form of the one that they vary, and stands in.
    """
    needed = [parameter for parameter in declared if parameter.of_pairs and parameter.default is None]
    stand_ins = [p.name for p in needed if p.scope is Scope.DIRECTED and not p.fitted]
    slots = {p.slot(*at)[0]: p for p in needed if p.name not in stand_ins for at in permutations(sorted(pair))}
    return [
        slot
        for slot, parameter in slots.items()
        if slot not in given
        and not (parameter.scope is Scope.DIRECTED and any(Slot(name, slot.at) in given for name in stand_ins))
    ]


class ParsedKey(NamedTuple):
    parameter: Parameter
    slots: tuple[Slot, ...]
    sign: float = 1.0


def parse_key(key: str, declared: Sequence[Parameter], n_components: int) -> ParsedKey:
    """The slots that a key names. Without digits it names every slot of its parameter."""
    key = key.strip()
    named = {name: parameter for parameter in declared for name in (parameter.name, *parameter.aliases)}
    if ":" in key:
        m, n, *term = key.split(":", 2)
        parameter = named.get(term[0].lower() if term else "a")
        if parameter and parameter.scope is Scope.GROUPS:
            return ParsedKey(parameter, (Slot(parameter.name, (m, n)),))
    elif match := re.fullmatch(r"(.*?)(\d+_\d+|\d*)", key.lower()):
        parameter, digits = named.get(match[1]), match[2]
        if parameter and parameter.scope is not Scope.GROUPS:
            if not digits:
                return ParsedKey(parameter, tuple(parameter.slots(n_components)))
            parts = digits.split("_") if "_" in digits or not parameter.of_pairs else list(digits)
            at = [int(part) - 1 for part in parts]
            if len(at) == (2 if parameter.of_pairs else 1):
                slot, sign = parameter.slot(*at)
                if slot in parameter.slots(n_components):
                    return ParsedKey(parameter, (slot,), sign)
    raise PhaseDBError(f"{key!r} is no parameter of this model and mixture. {_offer(declared, n_components)}")


def _offer(declared: Sequence[Parameter], n_components: int) -> str:
    keys = [str(slot) for parameter in declared for slot in parameter.slots(n_components)]
    keys += [str(Slot(p.name, ("GROUP", "GROUP"))) for p in declared if p.scope is Scope.GROUPS]
    return f"Its keys are {', '.join(keys)}" if keys else "It has none"
