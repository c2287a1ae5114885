"""Calculations on one mixture with one model."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import product
from numbers import Integral, Real
from typing import Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from phasedb.analysis import intervals
from phasedb.analysis.kinds import RECIPES
from phasedb.analysis.prediction import (
    Methods,
    Predicted,
    build,
    constants_for,
    needs_vapor,
    predict,
    require_able,
)
from phasedb.db.catalog import Catalog
from phasedb.db.engine import Store
from phasedb.errors import MissingData, NotApplicable, PhaseDBError, PhaseDBWarning
from phasedb.measurements import Kind, Measurements
from phasedb.models.batched import Array
from phasedb.models.inputs import Inputs
from phasedb.models.parameters import Slot
from phasedb.models.registry import Liquid, Model, System, parse_model
from phasedb.selection import naming
from phasedb.selection.resolver import Resolver
from phasedb.selection.specification import Choice, Specification
from phasedb.solvers import dispatch
from phasedb.solvers.dispatch import Excess, Factors
from phasedb.solvers.results import Binodal, Envelope, Saturation, Split


def open_mixture(store: Store, names: Sequence[str], choice: Choice) -> Mixture:
    if not names or not all(isinstance(name, str) for name in (*names, choice.model)):
        raise PhaseDBError("Name at least one component, and the model, each with a string")
    parse_model(choice.model)
    found = naming.components_named(store, names)
    with store.read() as connection:
        catalog = Catalog(connection)
        components = [naming.in_catalog(catalog, each) for each in found]
        naming.require_distinct(components)
        return resolve_mixture(catalog, [component.id for component in components], choice)


def resolve_mixture(catalog: Catalog, ids: Sequence[int], choice: Choice) -> Mixture:
    """As the database stands. It writes nothing."""
    resolver = Resolver(catalog)

    def read_all(model: Model, inputs: Inputs) -> None:
        model.build(inputs)
        for name, position in product((n for each in RECIPES.values() for n in each.constants), range(len(ids))):
            inputs.constant(position, name)  # only a kind that needs it will refuse for want of it

    whole = resolver.specify(ids, choice, read_all)
    # Without vapour pressures there are still activity coefficients and liquid splits.
    used = resolver.specify(ids, choice, Model.build_liquid) if isinstance(whole.refusal, MissingData) else whole
    if used.refusal:
        raise whole.refusal or used.refusal
    return Mixture(used, no_vapor=whole.refusal)


def predict_points(mixture: Mixture, kind: Kind, points: Measurements, methods: Methods) -> Predicted:
    """What a compute job calculates for these points."""
    require_able(mixture._model, kind)
    model = mixture._system if needs_vapor(kind) else mixture._liquid
    return predict(model, points, methods, True, constants_for(mixture._inputs, kind))


def liquid_model(mixture: Mixture) -> Liquid:
    return mixture._liquid


class Mixture:
    """From `Database.mixture`. T is in K and P in Pa, each a number or (n,); compositions are (n, components).

    Every result has a `status` and `ok` for each state. A failed state has NaN for what was to be calculated.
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
        self.parameter_set: str | None = specification.parameter_set
        self.warnings: tuple[str, ...] = specification.warnings

    def __repr__(self) -> str:
        return f"<{' + '.join(self.components)} by {self.model}, parameter set {self.parameter_set}>"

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
        with _already_warned():
            return cast(System, build(self._model, self._inputs, "vle"))

    @cached_property
    def _liquid(self) -> Liquid:
        with _already_warned():
            return self._model.build_liquid(self._inputs)

    def _states(self, composition: ArrayLike, *conditions: ArrayLike | None) -> list[Array]:
        return dispatch.states(
            len(self.components), composition, *(np.nan if c is None else c for c in conditions)
        )

    def _require(self, count: int, what: str) -> None:
        if len(self.components) != count:
            raise NotApplicable(f"{what} is for {count} components, and this mixture has {len(self.components)}")

    def _saturation(self, kind: str, given: ArrayLike, composition: ArrayLike, stability: bool) -> Saturation:
        x, fixed = self._states(composition, given)
        return dispatch.saturation(kind, self._system, fixed, x, stability)

    def bubble_p(self, T: ArrayLike, x: ArrayLike, stability: bool = True) -> Saturation:
        """The pressure at which the liquid x starts to boil at T, and its vapour."""
        return self._saturation("bubble_p", T, x, stability)

    def bubble_t(self, P: ArrayLike, x: ArrayLike, stability: bool = True) -> Saturation:
        """The temperature at which the liquid x starts to boil at P, and its vapour."""
        return self._saturation("bubble_t", P, x, stability)

    def dew_p(self, T: ArrayLike, y: ArrayLike, stability: bool = True) -> Saturation:
        """The pressure at which the vapour y starts to condense at T, and its liquid."""
        return self._saturation("dew_p", T, y, stability)

    def dew_t(self, P: ArrayLike, y: ArrayLike, stability: bool = True) -> Saturation:
        """The temperature at which the vapour y starts to condense at P, and its liquid."""
        return self._saturation("dew_t", P, y, stability)

    def flash(self, T: ArrayLike, P: ArrayLike, z: ArrayLike) -> Split:
        """A vapour and up to two liquids."""
        feed, t, p = self._states(z, T, P)
        return dispatch.flash(self._system, t, p, feed)

    def lle(self, T: ArrayLike, z: ArrayLike | None = None, P: ArrayLike | None = None) -> Split:
        """The stable liquid or liquids; without a feed, a binary's mutual solubility.

        Only an equation of state heeds P, and takes 1 atm without it.
        """
        if z is None:
            self._require(2, "A liquid split without a feed")
            near, t, p = self._states([0.5, 0.5], T, P)
            return dispatch.solubility(self._liquid, t, near, p)
        feed, t, p = self._states(z, T, P)
        return dispatch.lle(self._liquid, t, feed, p)

    def tie_line(self, T: ArrayLike, solute: ArrayLike) -> Split:
        """A ternary's tie line with this mole fraction of the last component in liquid I."""
        self._require(3, "A fixed-solute tie line")
        _, t, x3 = self._states([1, 0, 0], T, solute)
        x = np.column_stack([1 - x3, 0 * x3, x3])
        return dispatch.tie_line(self._liquid, t, x, np.full_like(x, np.nan))

    def gamma(self, T: ArrayLike, x: ArrayLike, P: ArrayLike | None = None) -> Excess:
        """Activity coefficients, g^E/RT and h^E of one liquid; at x_i = 0, gamma_i is at infinite dilution."""
        liquid, t, p = self._states(x, T, P)
        return dispatch.excess(self._liquid, t, liquid, p)

    def azeotropes(self, T: float | None = None, P: float | None = None) -> Saturation:
        """All at this T or this P; there may be none."""
        given = _one_of(T, P)
        return dispatch.azeotropes(
            "bubble_t" if T is None else "bubble_p", self._system, given, len(self.components)
        )

    def envelope(self, T: float | None = None, P: float | None = None, points: int = 101) -> Envelope:
        """A binary's P-x-y curve at T, or its T-x-y curve at P."""
        self._require(2, "An envelope")
        _one_of(T, P)
        return dispatch.envelope(self._system, T, P, _count(points))

    def binodal(self, T: float, points: int = 40) -> Binodal:
        """A ternary's tie lines and plait points."""
        self._require(3, "A binodal")
        return dispatch.curve("binodal", self._liquid, _one_of(T, None), points=_count(points))

    def solubility_curve(self, t_min: float, t_max: float, points: int = 80) -> Binodal:
        """A binary's two liquids over temperature, and its critical solution points."""
        self._require(2, "A solubility curve")
        limits = _one_of(t_min, None), _one_of(t_max, None)
        return dispatch.curve("solubility_curve", self._liquid, *limits, points=_count(points))

    def volume(
        self, T: ArrayLike, P: ArrayLike, x: ArrayLike, phase: Literal["liquid", "vapor", "stable"] = "stable"
    ) -> Array:
        """Of one phase by an equation of state, in m3/mol."""
        composition, t, p = self._states(x, T, P)
        return dispatch.volumes(self._system, t, p, composition, phase)

    def corrections(self, T: ArrayLike, P: ArrayLike, y: ArrayLike) -> Factors:
        """The factors, each (n, c), in y phi P = x gamma psat phi_sat poynting."""
        vapor, t, p = self._states(y, T, P)
        with _already_warned():
            system = self._system if len(self.components) > 1 else self._model.build(self._inputs)
        return dispatch.factors(system, t, p, vapor)

    def half_widths(self, calculate: Callable[[Mixture], Array]) -> Array | None:
        """Half the 95 % interval of what `calculate` returns; None unless the parameters come from a fit."""
        spread = self._specification.spread
        if spread is None:
            return None
        exact = replace(self._specification, spread=None)
        return intervals.half_widths(
            lambda shifted: calculate(Mixture(exact, shifted, self._no_vapor)), self._inputs, spread
        )


@contextmanager
def _already_warned() -> Iterator[None]:
    """The specification holds what a model has to say when it is built."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PhaseDBWarning)
        yield


def _count(points: int) -> int:
    if not isinstance(points, Integral) or int(points) < 2:
        raise PhaseDBError(f"A curve has a whole number of points, at least 2, not {points!r}")
    return int(points)


def _one_of(T: float | None, P: float | None) -> float:
    given = [value for value in (T, P) if value is not None]
    if len(given) != 1 or not isinstance(given[0], Real) or not 0 < float(given[0]) < np.inf:
        raise PhaseDBError("Give either a temperature or a pressure, as one positive number")
    return float(given[0])
