"""Which values a fit varies and which it holds. All that a fit reads from its inputs, it reads here first."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from math import isfinite
from typing import Literal, NamedTuple

from phasedb.analysis.prediction import build
from phasedb.analysis.regression.request import Options, Sample, component_names
from phasedb.errors import MissingData, NotApplicable, PhaseDBError
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Parameter, Scope, Slot, parse_key
from phasedb.models.registry import Model

Origin = Literal["fitted", "set", "stored", "assumed"]


class Variable(NamedTuple):
    slot: Slot
    parameter: Parameter
    bounds: tuple[float, float]
    known: float | None  # the value that it had before the fit

    @property
    def scale(self) -> float:
        """The size of a change that matters."""
        starts, (low, high) = self.parameter.starts, self.parameter.bounds
        return (max(starts) - min(starts)) / 2 or (high - low) / 50


class Held(NamedTuple):
    value: float
    origin: Origin


@dataclass(frozen=True)
class FitPlan:
    model: Model
    variables: tuple[Variable, ...]
    held: Mapping[Slot, Held]

    @property
    def first_values(self) -> dict[Slot, float]:
        """The held values, and each variable's first start."""
        starts = {variable.slot: float(variable.parameter.starts[0]) for variable in self.variables}
        return starts | {slot: held.value for slot, held in self.held.items()}

    def afresh(self) -> FitPlan:
        """Without the stored settings of the pairs that are varied, such as NRTL's alpha."""
        pairs = {frozenset(variable.slot.at) for variable in self.variables if variable.parameter.of_pairs}
        first = {p.name: float(p.starts[0]) for p in self.model.parameters if not p.fitted and not p.form}
        usual = {
            slot: Held(first[slot.name], "assumed")
            for slot, (value, origin) in self.held.items()
            if origin == "stored" and frozenset(slot.at) in pairs and value != first.get(slot.name, value)
        }
        return replace(self, held={**self.held, **usual})

    def rescaled(self, pairs: Collection[frozenset[int]], factor: float) -> FitPlan:
        """With the settings of these pairs, if they are varied, at a multiple of the usual value."""
        varied = {frozenset(v.slot.at) for v in self.variables if v.parameter.of_pairs} & set(pairs)
        first = {p.name: p.starts[0] for p in self.model.parameters if not p.fitted and not p.form and p.starts[0]}
        others = {
            slot: Held(round(factor * first[slot.name], 6), "assumed")
            for slot, (_, origin) in self.held.items()
            if origin != "set" and frozenset(slot.at) in varied and slot.name in first
        }
        return replace(self, held={**self.held, **others})


def with_values(model: Model, sample: Sample, values: Mapping[Slot, float]) -> Inputs:
    """A sample's inputs with values of the fit's slots in place of the stored ones."""
    declared = {parameter.name: parameter for parameter in model.parameters}
    own = ((sample.own_slot(declared[slot.name], slot), value) for slot, value in values.items())
    return sample.inputs.overridden({at[0]: at[1] * value for at, value in own if at}, model.parameters)


class _Planner:
    def __init__(self, model: Model, samples: Sequence[Sample]) -> None:
        self.model, self.names = model, component_names(samples)
        self.declared = {parameter.name: parameter for parameter in model.parameters}
        # The largest mixture speaks first, since some models store their pairs for a whole system.
        self.mixtures = sorted({s.positions: s for s in samples}.values(), key=lambda s: -len(s.positions))
        self.effective = [
            (sample, [slot for p in model.parameters for slot in model.declared.slots(sample.inputs, p)])
            for sample in self.mixtures
        ]
        self.slots = {parameter.name: self._slots(parameter) for parameter in model.parameters}

    def _slots(self, parameter: Parameter) -> list[Slot]:
        """Those that have an effect in some mixture."""
        if parameter.scope is Scope.GROUPS:
            return sorted({slot for _, slots in self.effective for slot in slots if slot.name == parameter.name})
        return [slot for slot in parameter.slots(len(self.names)) if self._homes(slot)]

    def _homes(self, slot: Slot) -> list[tuple[Inputs, Slot, float]]:
        """Each mixture in which a slot has an effect, with its own slot and sign there."""
        own = ((s.inputs, s.own_slot(self.declared[slot.name], slot), slots) for s, slots in self.effective)
        return [(inputs, *at) for inputs, at, slots in own if at and at[0] in slots]

    def parse(self, key: str) -> tuple[Sequence[Slot], float]:
        parameter, slots, sign = parse_key(key, self.model.parameters, len(self.names))
        present = self.slots[parameter.name]
        if parameter.scope is Scope.GROUPS:
            found = [slot for slot in present if slot in slots]
            found = found or [slot for slot in present if str(slot).lower() == str(slots[0]).lower()]
        else:
            found = [slot for slot in slots if slot in present]
        if not found:
            offer = f"They have {', '.join(map(str, present))}" if present else "Leave it out"
            raise PhaseDBError(f"{key} plays no part in the mixtures of these datasets. {offer}")
        return found, sign

    def stored(self) -> dict[Slot, float]:
        values: dict[Slot, float] = {}
        for slot in chain(*self.slots.values()):
            for inputs, own, sign in self._homes(slot):
                if (value := inputs.stated(own)) is not None:
                    values.setdefault(slot, sign * value)
        return values

    def unstated(self, slot: Slot) -> float | None:
        """What the model takes where nothing is stated: a default, a constant or a table's value."""
        inputs, own, _ = self._homes(slot)[0]
        return self.model.declared.unstated(inputs, self.declared[slot.name], own)

    def clashes(self, slot: Slot, others: Sequence[Slot]) -> bool:
        """Whether the others state the same pair in another form."""
        form = self.declared[slot.name].form
        return bool(form) and any(o.at == slot.at and self.declared[o.name].form not in ("", form) for o in others)

    def lacks_parameters(self, values: Mapping[Slot, float]) -> bool:
        try:
            for sample in self.mixtures:
                self.model.build_liquid(with_values(self.model, sample, values))
        except MissingData as missing:
            return any(gap.what == "parameters" for gap in missing.gaps)
        return False

    def assumed(self, values: Mapping[Slot, float]) -> dict[Slot, float]:
        """First start values for the slots that have no value, and without which there is no model."""
        assumed: dict[Slot, float] = {}
        for parameter in sorted(self.model.parameters, key=lambda parameter: not parameter.fitted):
            if parameter.default is None and parameter.scope is not Scope.GROUPS:
                for slot in self.slots[parameter.name]:
                    if slot not in values and not self.clashes(slot, [*values, *assumed]):
                        assumed[slot] = float(parameter.starts[0])
        for slot in reversed(list(assumed)):
            fewer = {other: value for other, value in assumed.items() if other != slot}
            if not self.lacks_parameters({**values, **fewer}):
                assumed = fewer
        return assumed


def _fixed(planner: _Planner, options: Options) -> dict[Slot, float]:
    fixed: dict[Slot, float] = {}
    for key, value in options.fixed.items():
        if not isfinite(value):
            raise PhaseDBError(f"{key} cannot be held at {value}. Give a finite number")
        slots, sign = planner.parse(key)
        fixed |= dict.fromkeys(slots, sign * value)
    return fixed


def _bounds(planner: _Planner, options: Options, varied: Sequence[Slot]) -> dict[Slot, tuple[float, float]]:
    bounds = {slot: planner.declared[slot.name].bounds for slot in varied}
    for key, (low, high) in options.bounds.items():
        if not low < high:
            raise PhaseDBError(f"The bounds of {key} are {low:g} and {high:g}. The first must be the lower")
        slots, sign = planner.parse(key)
        if not set(slots) & set(varied):
            raise PhaseDBError(f"{key} has bounds but is not varied. Name it with --vary")
        bounds |= dict.fromkeys(slots, (low, high) if sign > 0 else (-high, -low))
    return bounds


def _varied(planner: _Planner, options: Options, fixed: Mapping[Slot, float]) -> list[Slot]:
    """A set value is held, unless its own key is varied: then it is a start."""
    named = [planner.parse(key)[0] for key in options.vary]
    singled_out = {slots[0] for slots in named if len(slots) == 1}
    offered = named or [
        planner.slots[parameter.name] for parameter in planner.model.parameters if parameter.fitted
    ]
    varied = [
        slot
        for slot in dict.fromkeys(slot for slots in offered for slot in slots)
        if slot in singled_out or not (slot in fixed or planner.clashes(slot, list(fixed)))
    ]
    if twice := [str(slot) for slot in varied if planner.clashes(slot, [*varied, *fixed])]:
        raise PhaseDBError(f"{', '.join(twice)}: the same pair is stated in two forms. Keep to one")
    return varied


def plan(model: Model, samples: Sequence[Sample], options: Options) -> FitPlan:
    """Refuses what cannot be fitted, and raises MissingData for what the model lacks besides its parameters."""
    if not samples:
        raise PhaseDBError("There is no dataset to fit. Name at least one")
    planner = _Planner(model, samples)
    fixed, stored = _fixed(planner, options), planner.stored()
    varied = _varied(planner, options, fixed)
    if not varied:
        keys = ", ".join(map(str, chain(*planner.slots.values())))
        remedy = f"Name some of {keys} with --vary" if keys else "Use compute to compare it with the data"
        raise NotApplicable(f"{model.name} has no parameter to vary for these datasets. {remedy}")
    bounds, given = _bounds(planner, options, varied), stored | fixed
    variables = tuple(
        Variable(slot, planner.declared[slot.name], bounds[slot], given.get(slot, planner.unstated(slot)))
        for slot in varied
    )
    held = {s: Held(value, "stored") for s, value in stored.items() if not planner.clashes(s, [*varied, *fixed])}
    held |= {slot: Held(value, "set") for slot, value in fixed.items()}
    planned = FitPlan(model, variables, {slot: held[slot] for slot in held if slot not in varied})
    assumed = {slot: Held(value, "assumed") for slot, value in planner.assumed(planned.first_values).items()}
    planned = replace(planned, held={**planned.held, **assumed})
    for sample in {(sample.positions, sample.kind): sample for sample in samples}.values():
        build(model, with_values(model, sample, planned.first_values), sample.kind)
    return planned
