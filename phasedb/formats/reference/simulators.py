"""Binary parameters in the conventions of Aspen Plus and DWSIM."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from phasedb.errors import MissingData, PhaseDBError
from phasedb.models.activity.wilson import Wilson
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Slot
from phasedb.models.pure.constants import PROPERTIES
from phasedb.models.registry import parse_model
from phasedb.physics import R
from phasedb.records import Compound, Constant, Correlation, ParameterSet, how_estimated

STYLES = ("aspen", "dwsim")
# DWSIM's own gas constants, in cal/(mol K): with them it arrives at the same tau and Lambda as we do.
_DWSIM_R, _DWSIM_WILSON_R = 1.98721, 1.9872

Columns = dict[str, str | float | None]


@dataclass(frozen=True)
class _Pair:
    i: Compound
    j: Compound
    values: Mapping[tuple[str, tuple[Compound, ...]], float]  # of the whole set, pinned constants included

    @property
    def back(self) -> _Pair:
        return _Pair(self.j, self.i, self.values)

    def get(self, name: str) -> float | None:
        return self.values.get((name, (self.i, self.j)))

    def own(self, *names: str) -> float | None:
        """A value of the first component, under the first name that it has one."""
        return next(filter(None, (self.values.get((name, (self.i,))) for name in names)), None)

    def refusal(self, problem: str) -> PhaseDBError:
        return PhaseDBError(f"{self.i.name} + {self.j.name} {problem}")

    def terms(self) -> tuple[float, float]:
        a, b = self.get("a"), self.get("b")
        if a is None and b is None:
            raise self.refusal("has a value in one direction only, and a simulator would take the other as zero")
        return a or 0.0, b or 0.0

    def symmetric(self, name: str) -> float:
        for value in (self.get(name), self.back.get(name)):
            if value is not None:
                return value
        raise self.refusal(f"has no {name} in this set, and a simulator would fill in its own")


def _both(pair: _Pair, labels: tuple[str, ...], terms: Callable[[_Pair], tuple[float, ...]], at: str) -> Columns:
    """Each term in both directions, under labels with a place for the indices."""
    rows = zip(labels, terms(pair), terms(pair.back), strict=True)
    return {label.format(ij): v + 0.0 for label, *both in rows for ij, v in zip((at, at[::-1]), both, strict=True)}


def _sizes(pair: _Pair, at: str) -> Columns:
    sides = zip(at, (pair, pair.back), strict=True)
    return {f"{name}{index}": side.own(name, f"uniquac_{name}") for index, side in sides for name in "rq"}


def _wilson_terms(pair: _Pair) -> tuple[float, float]:
    if (constant := pair.get("lambda")) is not None and constant > 0:
        return math.log(constant), 0.0
    if (energy := pair.get("r")) is None:
        return pair.terms()
    pinned = {
        ("constant", position, name): value
        for position, compound in enumerate((pair.i, pair.j))
        for name in PROPERTIES
        if (value := pair.values.get((name, (compound,)))) is not None
    }
    energies = {Slot("r", (0, 1)): energy, Slot("r", (1, 0)): 0.0}
    try:
        model = Wilson.build(Inputs((pair.i.name, pair.j.name), (None, None), pinned, energies))
    except MissingData:
        problem = "needs the liquid volumes behind r12, which this set does not pin. Fit b12 and b21"
        raise pair.refusal(problem) from None
    return model.a[0, 1].item(), model.b[0, 1].item()


def _wilson_energy(pair: _Pair) -> tuple[float]:
    if (energy := pair.get("r")) is None:
        raise pair.refusal("is not stated as energies, the one form that DWSIM's Wilson takes. Fit r12 and r21")
    return (energy / R * _DWSIM_WILSON_R,)


def _in_calories(sign: int) -> Callable[[_Pair], tuple[float, float]]:
    return lambda pair: (sign * pair.terms()[1] * _DWSIM_R, pair.terms()[0] * _DWSIM_R)


class _Convention(NamedTuple):
    equation: str
    columns: Callable[[_Pair], Columns]


def _quadratic(name: str) -> _Convention:
    return _Convention(f"{name}: a_ij = (1 - kij) sqrt(a_i a_j)", lambda pair: {"kij": pair.symmetric("l")})


_ASPEN, _DWSIM = ("a{}", "b{}/K"), ("A{}/(cal/mol)", "B{}/(cal/(mol K))")
_CONVENTIONS = {
    "aspen": {
        "nrtl": _Convention(
            "NRTL: tau_ij = aij + bij/T and alpha_ij = cij, with the temperature unit K",
            lambda pair: _both(pair, _ASPEN, _Pair.terms, "ij") | {"cij": pair.symmetric("alpha")},
        ),
        "uniquac": _Convention(
            "UNIQ: tau_ij = exp(aij + bij/T), with the temperature unit K; r is GMUQR, q is GMUQQ and GMUQQ1",
            lambda pair: _both(pair, _ASPEN, _Pair.terms, "ij") | _sizes(pair, "ij"),
        ),
        "wilson": _Convention(
            "WILSON: ln A_ij = aij + bij/T, with the temperature unit K",
            lambda pair: _both(pair, _ASPEN, _wilson_terms, "ij"),
        ),
        "pr": _quadratic("PRKBV"),
        "srk": _quadratic("RKSKBV"),
    },
    "dwsim": {
        "nrtl": _Convention(
            "NRTL: tau_12 = (A12 + B12 T)/RT",
            lambda pair: _both(pair, _DWSIM, _in_calories(1), "12") | {"alpha12": pair.symmetric("alpha")},
        ),
        "uniquac": _Convention(
            "UNIQUAC: tau_12 = exp((-A12 + B12 T)/RT)",
            lambda pair: _both(pair, _DWSIM, _in_calories(-1), "12") | _sizes(pair, "12"),
        ),
        "wilson": _Convention(
            "Wilson: Lambda_12 = (V2/V1) exp(-A12/RT), with DWSIM's own liquid volumes",
            lambda pair: _both(pair, _DWSIM[:1], _wilson_energy, "12"),
        ),
        "pr": _quadratic("Peng-Robinson"),
        "srk": _quadratic("Soave-Redlich-Kwong"),
    },
}


def convert(found: ParameterSet, style: str) -> tuple[dict[str, str], list[Columns]]:
    """Notes for the head of the file, and a row for each pair."""
    model, conventions = parse_model(found.model), _CONVENTIONS[style]
    if model.base not in conventions or (model.modifier and not model.takes_vapor_model):
        raise PhaseDBError(
            f"the {style} style has no binary parameters for {model.name}, only for {', '.join(conventions)}. "
            "Export the set in the phasedb style"
        )
    values: dict[tuple[str, tuple[Compound, ...]], float] = {
        (pin.property, (pin.compound,)): pin.value for pin in found.pinned_constants
    }
    stated: dict[tuple[str, tuple[Compound, ...]], set[float]] = defaultdict(set)
    for value in found.values:
        stated[value.name, value.compounds].add(value.value)
    if stated.get(("c", ()), {1}) != {1}:
        raise PhaseDBError(f"Wilson's equation has no multiplier c in the {style} style. Fit the pairs with c = 1")
    if any(len(numbers) > 1 for numbers in stated.values()):
        raise PhaseDBError(f"{found.name} gives a pair different values in different systems; {style} holds one")
    every = {**values, **{key: numbers.pop() for key, numbers in stated.items()}}
    pairs: dict[frozenset[Compound], _Pair] = {}
    for value in found.values:
        if len(value.compounds) == 2:
            pairs.setdefault(frozenset(value.compounds), _Pair(value.compounds[0], value.compounds[1], every))
    convention = conventions[model.base]
    notes = {"convention": f"{style} {convention.equation}"}
    if model.modifier:
        notes["vapour"] = f"choose the {model.modifier} vapour model, which these values were made with"
    if found.pinned_constants or found.pinned_correlations:
        notes["pure components"] = "the phasedb style lists the constants that these values were made with"
    pins: list[tuple[str, Constant | Correlation]] = [
        ("vapour pressure", pin) for pin in found.pinned_correlations
    ]
    pins += [(PROPERTIES[pin.property], pin) for pin in found.pinned_constants]
    if estimated := [f"{what} of {pin.compound.name}" for what, pin in pins if how_estimated(pin.source.citation)]:
        notes["only estimated"] = f"{'; '.join(dict.fromkeys(estimated))}. With other values, fit the pairs again"
    rows = [
        {"component1": p.i.name, "component2": p.j.name, "cas1": p.i.cas, "cas2": p.j.cas} | convention.columns(p)
        for p in pairs.values()
    ]
    return notes, rows
