"""What a model says about measured points: which calculation answers each point, and its result."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from phasedb.analysis.kinds import recipe
from phasedb.analysis.kinds.base import Case, Choices, Method, Reading, TieLines
from phasedb.errors import NotApplicable
from phasedb.measurements import Kind, Measurements
from phasedb.models.batched import Array, Mask
from phasedb.models.inputs import Inputs
from phasedb.models.registry import Liquid, Model, System
from phasedb.solvers.results import Status

Methods: TypeAlias = NDArray[np.int8]  # a Method for each point, or 0


@dataclass(frozen=True, eq=False)
class Predicted:
    """`values` holds what was calculated for each point, and NaN for the rest."""

    code: NDArray[np.int8]
    extrapolated: Mask
    values: Measurements


def needs_vapor(kind: Kind) -> bool:
    return recipe(kind).vapor


def constants_for(inputs: Inputs, *kinds: Kind) -> dict[str, Array]:
    """Those that data of these kinds need beside the model, each (1, c)."""
    return {name: inputs.constants(name).T for kind in kinds for name in recipe(kind).constants}


def require_able(model: Model, kind: Kind) -> None:
    if recipe(kind).volume and not model.has_volume:
        raise NotApplicable(f"Data of the kind {kind} need a model with volumes: an equation of state, such as pr")


def build(model: Model, inputs: Inputs, kind: Kind) -> System | Liquid:
    """As much of a model as data of this kind need. It reads all that their prediction will."""
    require_able(model, kind)
    constants_for(inputs, kind)
    if len(inputs) == 1 and model.takes_vapor_model:
        model = Model(model.base)  # a vapour model has no effect on a pure liquid's pressure
    return model.build(inputs) if needs_vapor(kind) else model.build_liquid(inputs)


def methods_from(choices: Choices) -> Methods:
    methods = np.zeros(len(choices[0][0]), dtype=np.int8)
    for where, method in choices:
        methods[where] = method
    return methods


def choose_methods(
    kind: Kind, points: Measurements, tie_lines: TieLines = "midpoint", at_partial_pressure: bool = False
) -> Methods:
    """The calculation for each point of one dataset."""
    return methods_from(recipe(kind).choose(points, Reading(tie_lines, at_partial_pressure)))


def methods_in(methods: Methods) -> list[Method]:
    # Not by np.unique, whose first call loads numpy.ma and takes longer than a calculation.
    return [Method.ALL[code] for code in np.flatnonzero(np.bincount(methods)).tolist() if code]


def end_points(points: Measurements, methods: Methods) -> Mask:
    """The points of a pure liquid among a mixture's, which say nothing about the mixture."""
    ends = np.zeros(len(points), dtype=bool)
    for method in methods_in(methods):
        if method.given:
            ends |= (methods == method) & (getattr(points, method.given) >= 1).any(1)
    return ends


def predict(
    model: System | Liquid,
    points: Measurements,
    methods: Methods,
    stability: bool = True,
    constants: Mapping[str, Array] | None = None,
) -> Predicted:
    """The model may be stacked, with a state for each point; the constants are then (n, c)."""
    n = len(points)
    code = np.full(n, Status.INVALID_INPUT, dtype=np.int8)
    predicted = Predicted(code, np.zeros(n, dtype=bool), Measurements.of(n, points.n_components))
    for method in methods_in(methods):
        index = methods == method
        part, states = (model, points) if index.all() else (model.take(index), points.take(index))
        own = {name: np.broadcast_to(values, points.x.shape)[index] for name, values in (constants or {}).items()}
        result, values = method.calculate(Case(cast(System, part), states, own, stability))
        code[index] = result.code
        predicted.extrapolated[index] = getattr(result, "extrapolated", False)
        answered = np.where(result.ok | (result.code == Status.METASTABLE), 0.0, np.nan)
        for name, value in values.items():
            getattr(predicted.values, name)[index] = (value.T + answered).T
    return predicted
