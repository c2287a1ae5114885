"""Stored measurements near a calculation that disagree with the parameters which it got by default."""

import shlex
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from math import isnan, log
from statistics import median
from typing import NamedTuple

import numpy as np

from phasedb.analysis.kinds.vle import BUBBLE_P
from phasedb.analysis.prediction import Methods, choose_methods, end_points
from phasedb.db import datasets
from phasedb.db.catalog import Catalog
from phasedb.db.datasets import DatasetInfo
from phasedb.db.parameter_sets import free_name, stored_set_names
from phasedb.db.points import read_points
from phasedb.errors import PhaseDBError
from phasedb.jobs.mixture import Mixture, predict_points
from phasedb.measurements import Measurements, whole
from phasedb.models.batched import Array
from phasedb.models.registry import parse_model
from phasedb.physics import LOW_PRESSURE
from phasedb.quantities import COMPOSITIONS, QUANTITIES
from phasedb.selection.suitability import BOILING, Question, liquid_of

NEAR_T, NEAR_P = 40.0, 4.0  # K, and a factor where the temperature is not known
MOST_DATASETS, MOST_POINTS = 12, 4  # of each mixture, and of each dataset: it must not slow a calculation down


class _Test(NamedTuple):
    field: str
    limit: float  # of a dataset's median error: in the logarithm, or else in mole fraction


_TESTS = {
    **dict.fromkeys(BOILING, _Test("p", 0.05)),
    "lle": _Test("x_i", 0.05),
    "gamma_inf": _Test("gamma_inf", 0.4),
    "density": _Test("rho", 0.05),
}


class _Witness(NamedTuple):
    info: DatasetInfo
    points: Measurements  # with the columns of the mixture that is calculated
    methods: Methods
    distances: Array  # from the question; the nearest point comes first


def _distance(question: Question, t: Array | float, p: Array | float) -> Array:
    """1 is the edge of what is near. It is NaN where nothing can be compared."""
    return np.abs(np.log(p / question.p)) / log(NEAR_P) if isnan(question.t) else np.abs(t - question.t) / NEAR_T


def _nearby(catalog: Catalog, ids: Sequence[int], question: Question) -> Iterator[DatasetInfo]:
    """Of the mixture, and of its pairs. A pair's own two liquids say little about a larger mixture's."""

    def gap(info: DatasetInfo) -> float:
        t = np.clip(question.t, info.t_min_k or np.nan, info.t_max_k or np.nan)
        return float(_distance(question, t, np.clip(question.p, info.p_min_pa or np.nan, info.p_max_pa or np.nan)))

    for part in dict.fromkeys([tuple(ids), *combinations(ids, 2)]):
        kinds = (_TESTS.keys() & question.kinds) - ({"lle", "gamma_inf"} if len(part) < len(ids) else set())
        own = [info for info in datasets.of_mixture(catalog.connection, part) if info.kind in kinds]
        yield from sorted((info for info in own if gap(info) <= 1), key=gap)[:MOST_DATASETS]


def _usable(catalog: Catalog, infos: Sequence[DatasetInfo]) -> Iterator[tuple[DatasetInfo, Measurements]]:
    """Each with the points that are not excluded, if it has any."""
    measured = read_points(catalog.connection, [info.id for info in infos])
    standing = datasets.standing_exclusions(catalog.connection)
    for info in infos:
        if (kept := ~datasets.is_excluded(info.n_points, standing.get(info.id, {}))).any():
            yield info, measured[info.id].take(kept)


def _witness(info: DatasetInfo, points: Measurements, ids: Sequence[int], question: Question) -> _Witness:
    methods = choose_methods(info.kind, points, at_partial_pressure=info.at_partial_pressure)
    if info.kind in BOILING and not info.at_partial_pressure:  # a bubble pressure is the quickest comparison
        methods[:] = np.where(whole(points.x) & np.isfinite(points.t + points.p), BUBBLE_P, 0)
    usable = (methods != 0) & ~end_points(points, methods)
    columns = np.equal.outer(info.components, ids)
    fractions = {name: getattr(points, name) @ columns for name in COMPOSITIONS}
    points = replace(points, **fractions, uncertainties={})
    distances = _distance(question, points.t, points.p)
    near = np.flatnonzero(usable & (distances <= 1))
    distances = distances + np.abs(liquid_of(points) - (question.x or 1 / len(ids))).max(1)
    near = near[np.argsort(distances[near], kind="stable")]
    chosen = (
        near[sorted({int(k) for k in np.linspace(0, 0.75 * (len(near) - 1), MOST_POINTS)})] if len(near) else near
    )
    return _Witness(info, points.take(chosen), methods[chosen], distances[chosen])


def _calculated(mixture: Mixture, ids: Sequence[int], own: Sequence[_Witness]) -> Measurements:
    """For witnesses that share a test, in one batch."""
    kind, points = own[0].info.kind, Measurements.joined([each.points for each in own])
    if kind == "gamma_inf":  # which is of the dataset's first component
        solutes = np.concatenate([np.full(len(each.points), ids.index(each.info.components[0])) for each in own])
        return replace(
            points, gamma_inf=mixture.gamma(points.t, points.x, points.p).gamma[np.arange(len(points)), solutes]
        )
    stability = not parse_model(mixture.model).has_volume  # whose three-phase points take too long
    return predict_points(mixture, kind, points, np.concatenate([each.methods for each in own]), stability).values


def _errors(field: str, measured: Measurements, calculated: Measurements) -> Array:
    """Infinite where the model has no answer."""
    if field == "x_i":
        errors = np.fmax.reduce(
            np.abs(np.hstack([calculated.x_i - measured.x_i, calculated.x_ii - measured.x_ii])), 1
        )
    else:
        errors = np.abs(np.log(getattr(calculated, field) / getattr(measured, field)))
    return np.where(np.isnan(errors), np.inf, errors)


def _example(field: str, measured: Measurements, calculated: Measurements) -> str:
    """Of one point."""
    if field == "x_i":
        known = [name for name in ("x_i", "x_ii") if whole(getattr(measured, name))[0]]
        given, found = (
            " and ".join(f"{getattr(each, n)[0, 0]:.3g}" for n in known) for each in (measured, calculated)
        )
        found = found if whole(getattr(calculated, known[0]))[0] else "no split"
        return f"at {measured.t[0]:.5g} K, a split with x1 = {given} was measured, and it gives {found}"
    quantity = QUANTITIES[field]
    given, found = (getattr(each, field)[0] / quantity.shown_factor for each in (measured, calculated))
    x, gives = (
        ",".join(f"{value:.3g}" for value in measured.x[0, :-1]),
        "none" if isnan(found) else f"{found:,.5g}",
    )
    unit = f" {quantity.shown_unit}".rstrip()
    state = f"at {measured.t[0]:.5g} K and x = {x}"
    return f"{state}, {quantity.symbol} = {given:,.6g}{unit} was measured, and it gives {gives}"


def _command(catalog: Catalog, mixture: Mixture, infos: Sequence[DatasetInfo]) -> str:
    model = parse_model(mixture.model)
    if not any(parameter.fitted and parameter.of_pairs for parameter in model.parameters):
        compressed = model.has_volume or max(info.p_max_pa or 0 for info in infos) > 2 * LOW_PRESSURE
        model = parse_model("pr" if compressed else "nrtl")
    parts = [catalog.components[i] for i in infos[0].components]
    name = free_name(f"our-{model.base}", parts, stored_set_names(catalog.connection))
    return shlex.join(["phasedb", "fit", *(info.name for info in infos), "--model", model.name, "--save", name])


def _line(
    catalog: Catalog, mixture: Mixture, system: str, n: int, example: str, infos: Sequence[DatasetInfo]
) -> str:
    model = f"{mixture.model} ({mixture.parameter_set})" if mixture.parameter_set else mixture.model
    return (
        f"{n} stored dataset{'s' * (n > 1)} of {system} nearby disagree{'s' * (n == 1)} with {model}: {example}. "
        f"To fit: {_command(catalog, mixture, infos)}"
    )


def _false_split(catalog: Catalog, mixture: Mixture, ids: Sequence[int], question: Question) -> list[str]:
    """Nobody measures the two liquids of a pair that mixes, but its boiling curves show that there are none."""
    boiling = [info for info in _nearby(catalog, ids, question._replace(topic="vle")) if info.kind == "vle"]
    if not boiling or mixture.lle(question.t, None, question.p).phases[0] < 2:
        return []
    from phasedb.analysis.regression.evidence import Evidence, Shown, signs

    found = [sign for info, points in _usable(catalog, boiling) for _, sign in signs(info.name, info.kind, points)]
    if not Evidence(found, (), question.t, question.t).reason:
        return []
    showing = {sign.dataset for sign in found if sign.shown is Shown.MISCIBLE}
    example = f"the measured boiling curves show one liquid, and it gives two at {question.t:.5g} K"
    return [_line(catalog, mixture, " + ".join(mixture.components), len(showing), example, boiling)]


@np.errstate(all="ignore")
def dissent(catalog: Catalog, mixture: Mixture, ids: Sequence[int], question: Question) -> list[str]:
    """One line, if at least half of the nearby datasets of the mixture or of one of its pairs disagree."""
    infos = list(_nearby(catalog, ids, question)) if len(ids) > 1 else []
    if not infos:
        return _false_split(catalog, mixture, ids, question) if (question.topic, len(ids)) == ("lle", 2) else []
    by_test: dict[_Test, list[_Witness]] = defaultdict(list)
    for info, points in _usable(catalog, infos):
        if len((witness := _witness(info, points, ids, question)).points):
            by_test[_TESTS[info.kind]].append(witness)
    asked: dict[frozenset[int], list[DatasetInfo]] = defaultdict(list)
    against: dict[frozenset[int], list[tuple[float, str]]] = defaultdict(list)
    for (field, limit), own in by_test.items():
        try:
            calculated = _calculated(mixture, ids, own)
        except PhaseDBError:  # it has no vapour pressures, say
            continue
        for end, (info, points, _, distances) in zip(
            np.cumsum([len(each.points) for each in own]), own, strict=True
        ):
            found = calculated.take(slice(end - len(points), end))
            errors = _errors(field, points, found)
            asked[frozenset(info.components)].append(info)
            if median(errors.tolist()) > limit:
                first = np.flatnonzero(errors > limit)[:1]
                example = _example(field, points.take(first), found.take(first))
                against[frozenset(info.components)].append((float(distances[first[0]]), example))
    if not (parts := [part for part in against if 2 * len(against[part]) >= len(asked[part])]):
        return []
    part = max(parts, key=lambda part: len(against[part]))
    system = " + ".join(catalog.components[i].name for i in ids if i in part)
    return [_line(catalog, mixture, system, len(against[part]), min(against[part])[1], asked[part])]
