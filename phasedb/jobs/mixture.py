"""Calculations on one mixture with one model."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Literal, TypeVar, cast

import numpy as np

from phasedb.analysis import intervals
from phasedb.analysis.prediction import (
    Methods,
    Predicted,
    build,
    constants_for,
    needs_vapor,
    predict,
    require_able,
)
from phasedb.arguments import checked_methods
from phasedb.db.catalog import Catalog
from phasedb.errors import NotApplicable, PhaseDBError, PhaseDBWarning, warn
from phasedb.measurements import Kind, Measurements
from phasedb.models.batched import Array, Mask
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Slot
from phasedb.models.registry import Liquid, System, parse_model
from phasedb.models.scatter import CONFIDENCE_PCT, Scatter, shifted_system
from phasedb.quantities import COMPOSITIONS
from phasedb.selection.columns import Composition, Conditions, in_order, last_of, warn_of_order
from phasedb.selection.networks import flattery
from phasedb.selection.specification import Specification
from phasedb.selection.suitability import Question, flagged, liquid_of, untrained
from phasedb.solvers import dispatch
from phasedb.solvers.dispatch import Excess, Factors
from phasedb.solvers.results import Binodal, Envelope, Grounded, NamedArray, Saturation, Split
from phasedb.tabular import Columnar, Tabular, columnar, each

Branch = Literal["lower", "upper"]
Answer = TypeVar("Answer", Saturation, Split, Excess, Envelope, Binodal)


def equipped(
    mixture: Mixture, synonyms: Mapping[str, int], suited: Callable[[Question], Mixture] | None
) -> Mixture:
    """As a user gets it: it knows its components' other names, picks its sets, and warns."""
    mixture._synonyms, mixture._suited, mixture._warns = synonyms, suited, True
    return mixture


def ground_notes(mixture: Mixture, topic: str, t: Array, p: Array, x: Array) -> tuple[Mask, list[str]]:
    """The states that lie outside the data behind its sets, and what to say of them."""
    footings = mixture._specification.footings
    if not footings:
        return untrained(mixture.model, topic, t, p, x)
    return flagged(footings, mixture.components, Question.about(topic, t, p), t, p, x)


def flattery_notes(mixture: Mixture, catalog: Catalog, ids: Sequence[int]) -> list[str]:
    return flattery(catalog, mixture._specification, ids)


def predict_points(
    mixture: Mixture, kind: Kind, points: Measurements, methods: Methods, stability: bool = True
) -> Predicted:
    """What a compute job calculates for these points."""
    require_able(mixture._model, kind)
    model = mixture._system if needs_vapor(kind) else mixture._liquid
    return predict(model, points, methods, stability, constants_for(mixture._inputs, kind))


def confidence_pct(mixture: Mixture) -> int:
    """Of its `half_widths`."""
    return CONFIDENCE_PCT if mixture._scatter else 95


def liquid_model(mixture: Mixture) -> Liquid:
    return mixture._liquid


@checked_methods
class Mixture(Tabular):
    """From `Database.mixture`. T is in K and P in Pa, each a number or (n,); compositions are (n, components).

    Every result has a `status` and `ok` for each state. A failed state has NaN for what was to be calculated.
    Unless sets were named, each call takes those that suit it. Its result names them in `parameter_set`, and
    marks the states beyond their data in `outside_ground`.
    """

    def __init__(
        self, specification: Specification, inputs: Inputs | None = None, no_vapor: PhaseDBError | None = None
    ) -> None:
        """A job's recorded specification is enough: the mixture then calculates what that job did."""
        if specification.refusal:
            raise specification.refusal
        self._specification, self._no_vapor = specification, no_vapor
        self._inputs = specification.inputs if inputs is None else inputs
        self._model = parse_model(specification.model)
        self.components: tuple[str, ...] = specification.names
        self.model: str = specification.model
        self.parameter_set: str | None = specification.set_names
        self.warnings: tuple[str, ...] = (*specification.warnings, *specification.doubts)
        self._synonyms: Mapping[str, int] = {}
        self._suited: Callable[[Question], Mixture] | None = None
        self._warns = False
        self._blanks_outside = False  # so that a state outside the ground gets no interval

    def __repr__(self) -> str:
        return f"<{' + '.join(self.components)} by {self.model}, parameter set {self.parameter_set}>"

    def _columnar(self) -> Columnar:
        origins = dict.fromkeys(self.defaults, "default") | dict.fromkeys(self.overridden, "override")
        rows = [(key, value, origins.get(key, "stored")) for key, value in self.parameters.items()]
        return columnar(("parameter", "value", "origin"), rows)

    def _caption(self) -> str:
        return ". ".join((repr(self)[1:-1], *self.warnings))

    @property
    def parameters(self) -> dict[str, float]:
        """The values in use, by their --set keys."""
        reads = self._specification.reads.items()
        return {
            str(Slot(key[1], key[2:])): read.value for key, read in reads if key[0] in ("parameter", "default")
        }

    @property
    def defaults(self) -> tuple[str, ...]:
        """The keys of those that are predictive defaults."""
        return tuple(str(Slot(key[1], key[2:])) for key in self._specification.reads if key[0] == "default")

    @property
    def overridden(self) -> tuple[str, ...]:
        """The keys of those that were given as overrides."""
        reads = self._specification.reads.items()
        return tuple(str(Slot(key[1], key[2:])) for key, read in reads if read.origin == "set")

    @cached_property
    def _system(self) -> System:
        if self._no_vapor:
            raise self._no_vapor
        with already_warned():
            return cast(System, build(self._model, self._inputs, "vle"))

    @cached_property
    def _liquid(self) -> Liquid:
        with already_warned():
            return self._model.build_liquid(self._inputs)

    @cached_property
    def _scatter(self) -> Scatter | None:
        return self._model.declared.scatter(self._inputs)

    def _states(self, symbol: str, composition: Composition, *conditions: Conditions | None) -> list[Array]:
        ordered: Any = composition
        if hasattr(composition, "keys"):
            warn_of_order(composition, conditions)
            ordered = in_order(composition, self.components, self._synonyms, symbol)
        return dispatch.states(len(self.components), ordered, *(np.nan if c is None else c for c in conditions))

    def _for(self, topic: str, t: Array, p: Array, x: Array | None = None) -> Mixture:
        """Itself, or the same with sets that suit these states better."""
        mixture = self._suited(Question.about(topic, t, p, x)) if self._suited else self
        if mixture is not self:
            text = f"{mixture.parameter_set} suits this calculation better than {self.parameter_set}, and is used"
            warn([f"{text}; `params` insists on a set", *mixture.warnings])
        return mixture

    def _answer(
        self, topic: str, t: Array, p: Array, x: Array | None, solve: Callable[[Mixture], Answer]
    ) -> Answer:
        mixture = self._for(topic, t, p, x)
        answer = solve(mixture)
        outside = np.zeros(len(answer.t), dtype=bool)
        if mixture._specification.footings or mixture._model.declared.trained_range:
            # That there is no answer, such as no azeotrope, also rests on the ground.
            given = (t, p, np.full((len(t), len(self.components)), np.nan))
            marks, notes = ground_notes(mixture, topic, *(_states_of(answer) if len(outside) else given))
            outside = marks[: len(outside)]
            if topic == "flash" and isinstance(answer, Split) and (boils := answer.fraction_vapor > 0).any():
                outside[boils], more = ground_notes(mixture, "vle", *_states_of(answer.rows(boils)))
                notes = list(dict.fromkeys(notes + more))
            warn(notes if self._warns else ())
            if self._blanks_outside and outside.any():
                answer = _blanked(answer, outside)
        return replace(
            answer, components=self.components, parameter_set=mixture.parameter_set, outside_ground=outside
        )

    def _require(self, count: int, what: str) -> None:
        if len(self.components) != count:
            raise NotApplicable(f"{what} is for {count} components, and this mixture has {len(self.components)}")

    def _saturation(
        self, kind: str, given: Conditions, composition: Composition, stability: bool, branch: Branch | None = None
    ) -> Saturation:
        x, fixed = self._states("x" if kind.startswith("bubble") else "y", composition, given)
        t, p = (fixed, np.nan * fixed) if kind.endswith("p") else (np.nan * fixed, fixed)
        liquid = x if kind.startswith("bubble") else None
        return self._answer(
            "vle", t, p, liquid, lambda m: dispatch.saturation(kind, m._system, fixed, x, stability, branch)
        )

    def bubble_p(self, T: Conditions, x: Composition, stability: bool = True) -> Saturation:
        """The pressure at which the liquid x starts to boil at T, and its vapour."""
        return self._saturation("bubble_p", T, x, stability)

    def bubble_t(self, P: Conditions, x: Composition, stability: bool = True) -> Saturation:
        """The temperature at which the liquid x starts to boil at P, and its vapour."""
        return self._saturation("bubble_t", P, x, stability)

    def dew_p(
        self, T: Conditions, y: Composition, stability: bool = True, *, branch: Branch = "lower"
    ) -> Saturation:
        """The P at which the vapour y starts to condense at T, and its liquid. The upper one is retrograde."""
        return self._saturation("dew_p", T, y, stability, branch)

    def dew_t(
        self, P: Conditions, y: Composition, stability: bool = True, *, branch: Branch = "upper"
    ) -> Saturation:
        """The T at which the vapour y starts to condense at P, and its liquid. The lower one is retrograde."""
        return self._saturation("dew_t", P, y, stability, branch)

    def flash(self, T: Conditions, P: Conditions, z: Composition) -> Split:
        """A vapour and up to two liquids."""
        feed, t, p = self._states("z", z, T, P)
        return self._answer("flash", t, p, feed, lambda m: dispatch.flash(m._system, t, p, feed))

    def lle(self, T: Conditions, z: Composition | None = None, P: Conditions | None = None) -> Split:
        """The stable liquid or liquids; without a feed, a binary's mutual solubility.

        Only an equation of state heeds P, and takes 1 atm without it.
        """
        if z is None:
            self._require(2, "A liquid split without a feed")
            near, t, p = self._states("z", [0.5, 0.5], T, P)
            return self._answer("lle", t, p, None, lambda m: dispatch.solubility(m._liquid, t, near, p))
        feed, t, p = self._states("z", z, T, P)
        return self._answer("lle", t, p, None, lambda m: dispatch.lle(m._liquid, t, feed, p))

    def tie_line(self, T: Conditions, solute: Composition) -> Split:
        """A ternary's tie line with this mole fraction of the last component in liquid I."""
        self._require(3, "A fixed-solute tie line")
        _, t, p, x3 = self._states("x", [1, 0, 0], T, None, last_of(solute, self.components, self._synonyms))
        x = np.column_stack([1 - x3, 0 * x3, x3])
        return self._answer("lle", t, p, None, lambda m: dispatch.tie_line(m._liquid, t, x, np.nan * x))

    def gamma(self, T: Conditions, x: Composition, P: Conditions | None = None) -> Excess:
        """Activity coefficients, g^E/RT and h^E of one liquid; at x_i = 0, gamma_i is at infinite dilution."""
        liquid, t, p = self._states("x", x, T, P)
        return self._answer("gamma", t, p, liquid, lambda m: dispatch.excess(m._liquid, t, liquid, p))

    def azeotropes(
        self, T: float | None = None, P: float | None = None, *, progress: Callable[[float], None] | None = None
    ) -> Saturation:
        """All at this T or this P; there may be none."""
        kind, given, size = "bubble_t" if T is None else "bubble_p", _one_of(T, P), len(self.components)
        return self._answer(
            "vle", *_at(T, P), None, lambda m: dispatch.azeotropes(kind, m._system, given, size, progress)
        )

    def envelope(self, T: float | None = None, P: float | None = None, points: int = 101) -> Envelope:
        """A binary's P-x-y curve at T, or its T-x-y curve at P."""
        self._require(2, "An envelope")
        _one_of(T, P)
        return self._answer("vle", *_at(T, P), None, lambda m: dispatch.envelope(m._system, T, P, _count(points)))

    def binodal(self, T: float, points: int = 40) -> Binodal:
        """A ternary's tie lines and plait points."""
        self._require(3, "A binodal")
        return self._curve("binodal", points, T)

    def solubility_curve(self, t_min: float, t_max: float, points: int = 80) -> Binodal:
        """A binary's two liquids over temperature, and its critical solution points."""
        self._require(2, "A solubility curve")
        return self._curve("solubility_curve", points, t_min, t_max)

    def _curve(self, name: str, points: int, *temperatures: float) -> Binodal:
        t, n = np.array([_one_of(T, None) for T in temperatures]), _count(points)
        return self._answer("lle", t, np.nan * t, None, lambda m: dispatch.curve(name, m._liquid, *t, points=n))

    def volume(
        self, T: Conditions, P: Conditions, x: Composition, phase: Literal["liquid", "vapor", "stable"] = "stable"
    ) -> NamedArray:
        """Of one phase by an equation of state, in m3/mol."""
        composition, t, p = self._states("x", x, T, P)
        own = self._for("density", t, p, composition)
        warn(ground_notes(own, "", t, p, np.nan * composition)[1] if self._warns else ())
        states = {"t_k": t.copy(), "p_kpa": p / 1000} | each("x{}", composition.copy())
        return NamedArray.of(dispatch.volumes(own._system, t, p, composition, phase), "v_m3_mol", states)

    def corrections(self, T: Conditions, P: Conditions | None, y: Composition) -> Factors:
        """The factors, each (n, c), in y phi P = x gamma psat phi_sat poynting."""
        vapor, t, p = self._states("y", y, T, P)
        own = self._for("vle", t, p)
        with already_warned():
            system = own._system if len(self.components) > 1 else own._model.build(own._inputs)
        return dispatch.factors(system, t, p, vapor)

    def half_widths(self, calculate: Callable[[Mixture], Array]) -> NamedArray | None:
        """Half the interval of what `calculate` returns: 95 % for a fit, 90 % for `learned`, and else None."""
        own = self._used_by(calculate) if self._suited else self
        exact = replace(own._specification, spread=None, footings=())

        def shifted(inputs: Inputs, liquid: Liquid | None = None, of_psat: Array | None = None) -> Array:
            mixture = equipped(Mixture(exact, inputs, own._no_vapor), self._synonyms, None)
            if liquid is not None:
                mixture._liquid, mixture._blanks_outside, mixture._warns = liquid, True, False
                with suppress(PhaseDBError):  # it may lack a vapour, which `calculate` then does not need
                    mixture._system = shifted_system(own._system, liquid, of_psat)
            values = calculate(mixture)
            if np.asarray(values).dtype.kind not in "fiu":
                raise PhaseDBError("`calculate` must return numbers, as lambda mix: mix.bubble_p(T, x).p does")
            return np.asarray(values) if isinstance(values, list | tuple) else values

        if spread := own._specification.spread:
            widths = intervals.half_widths(shifted, own._inputs, spread)
        elif own._scatter:
            widths = intervals.scattered(partial(shifted, own._inputs), own._scatter)
        else:
            return None
        return NamedArray.of(widths, "half_width") if isinstance(widths, np.ndarray) else cast(NamedArray, widths)

    def _used_by(self, calculate: Callable[[Mixture], Array]) -> Mixture:
        """The one whose sets answer its first question."""
        used: list[Mixture] = []

        def noting(question: Question) -> Mixture:
            used.append(self._suited(question) if self._suited else self)
            return used[0]

        with already_warned():
            calculate(equipped(copy(self), self._synonyms, noting))
        return (used or [self])[0]


def _at(T: float | None, P: float | None) -> tuple[Array, Array]:
    return np.array([T], dtype=float), np.array([P], dtype=float)


def _states_of(answer: Grounded) -> tuple[Array, Array, Array]:
    """T, P and the liquid of each of its states."""
    fields = {name: values for name, values in vars(answer).items() if name in ("t", "p", *COMPOSITIONS)}
    size = fields["x" if "x" in fields else "x_i"].shape[1]
    states = Measurements.of(len(fields["t"]), size, **fields)
    return states.t, states.p, liquid_of(states)


def _blanked(answer: Answer, states: Mask) -> Answer:
    blanked: dict[str, Any] = {
        name: np.where(states, np.nan, values.T).T
        for name, values in vars(answer).items()
        if isinstance(values, np.ndarray) and values.dtype.kind == "f" and name != "critical"
    }
    return replace(answer, **blanked)


@contextmanager
def already_warned() -> Iterator[None]:
    """For a step whose warnings are given elsewhere, as the specification gives those of building a model."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PhaseDBWarning)
        yield


def _count(points: int) -> int:
    if points < 2:
        raise PhaseDBError(f"A curve has a whole number of points, at least 2, not {points!r}")
    return points


def _one_of(T: float | None, P: float | None) -> float:
    given = [value for value in (T, P) if value is not None]
    if len(given) != 1 or not 0 < float(given[0]) < np.inf:
        raise PhaseDBError("Give either a temperature or a pressure, as one positive number")
    return float(given[0])
