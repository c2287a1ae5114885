"""The columns that `calc` prints for each kind."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from phasedb.cli.calc_states import States
from phasedb.db.query import Rows
from phasedb.jobs.mixture import Mixture, already_warned
from phasedb.measurements import nullable
from phasedb.models.batched import Array
from phasedb.models.registry import parse_model
from phasedb.solvers.results import Result, Saturation, Split

Columns = dict[str, Any]


def _each(pattern: str, values: Array) -> Columns:
    return {pattern.format(i): column for i, column in enumerate(values.T, 1)}


def _unless_zero(counts: Any) -> Any:
    return np.array([int(count) or None for count in counts], dtype=object)


def _status(found: Result) -> Columns:
    flags = {"outside_ground": _unless_zero(found.outside_ground)} if found.outside_ground.any() else {}
    return {"status": found.status} | flags


def _volumes(mixture: Mixture, t: Array, p: Array, **phases: Array) -> Columns:
    columns: Columns = {}
    for name, x in phases.items():
        with already_warned():
            volume = mixture.volume(t, p, x, "vapor" if name == "vapor" else "liquid")
        columns |= {f"v_{name}_m3_mol": volume, f"rho_{name}_mol_m3": 1 / volume}
    return columns


def _saturation(mixture: Mixture, found: Saturation, corrections: bool) -> Columns:
    columns = {"t_k": found.t, "p_kpa": found.p / 1000} | _each("x{}", found.x) | _each("y{}", found.y)
    # Two liquids have no common activity coefficients or volume, and a failed point has none at all.
    single = np.where((found.ok & (found.liquids == 1))[:, None], found.x, np.nan)
    if parse_model(mixture.model).has_volume:
        columns |= _volumes(mixture, found.t, found.p, liquid=single, vapor=found.y)
    else:
        with already_warned():
            columns |= _each("gamma{}", mixture.gamma(found.t, single).gamma)
    if corrections:
        psat, *factors = mixture.corrections(found.t, found.p, found.y)
        for pattern, values in zip(
            ("psat{}_kpa", "phi{}", "phi_sat{}", "poynting{}"), (psat / 1000, *factors), strict=True
        ):
            columns |= _each(pattern, values)
    split = np.where(found.liquids == 2, 0.0, np.nan)[:, None]
    columns |= _each("x{}_i", found.x_i + split) | _each("x{}_ii", found.x_ii + split)
    return columns | {"extrapolated": _unless_zero(found.extrapolated)} | _status(found)


def _split(found: Split, with_vapor: bool, with_feed: bool = True) -> Columns:
    columns = {"t_k": found.t} | ({"p_kpa": found.p / 1000} if with_vapor else {})
    columns |= _each("z{}", found.z) if with_feed else {}
    columns |= {"phases": _unless_zero(found.phases)}
    columns |= (
        _each("x{}_i", found.x_i) | _each("x{}_ii", found.x_ii) | (_each("y{}", found.y) if with_vapor else {})
    )
    columns |= {"fraction_i": found.fraction_i, "fraction_ii": found.fraction_ii} if with_feed else {}
    if with_vapor:
        columns |= {"fraction_vapor": found.fraction_vapor, "extrapolated": _unless_zero(found.extrapolated)}
    return columns | _status(found)


def _curve(columns: Columns, critical: Columns) -> Columns:
    """The points of a curve without the gaps between its branches, and then its critical points."""
    drawn = ~np.isnan(np.column_stack(list(columns.values()))).any(1)
    status = ["ok"] * int(drawn.sum()) + ["critical"] * len(critical["t_k"])
    return {name: np.concatenate([columns[name][drawn], critical[name]]) for name in columns} | {"status": status}


def _whole_mixture(kind: str, mixture: Mixture, states: States, corrections: bool) -> Columns:
    T, P = (None if np.isnan(values[0]) else float(values[0]) for values in states[:2])
    if kind == "azeotrope":
        return _saturation(mixture, mixture.azeotropes(T, P), corrections)
    if kind == "binodal":
        lines = mixture.binodal(float(states.T[0]))
        tables = (
            (lines.t, lines.x_i, lines.x_ii),
            (lines.critical[:, 0], lines.critical[:, 1:], lines.critical[:, 1:]),
        )
        return _curve(*({"t_k": t} | _each("x{}_i", x_i) | _each("x{}_ii", x_ii) for t, x_i, x_ii in tables))
    curve = mixture.envelope(T, P)
    rows = ((curve.t, curve.p, curve.x[:, 0], curve.y[:, 0]), curve.critical[:, [0, 1, 2, 2]].T)
    return _curve(*({"t_k": t, "p_kpa": p / 1000, "x1": x, "y1": y} for t, p, x, y in rows))


def _at_states(kind: str, states: States, corrections: bool, mixture: Mixture) -> Columns:
    T, P, x, branch = states
    match kind:
        case "gamma":
            liquid = mixture.gamma(T, x, P)
            columns = {"t_k": T} | _each("x{}", x) | _each("gamma{}", liquid.gamma)
            return columns | {"ge_rt": liquid.ge_rt, "he_j_mol": liquid.he} | _status(liquid)
        case "flash":
            return _split(mixture.flash(T, P, x), with_vapor=True)
        case "lle" if x.ndim == 1:  # no feed was given
            found = mixture.lle(T, None, P)
            x_i = np.where(found.phases[:, None] == 2, found.x_i, np.nan)
            return _split(replace(found, x_i=x_i), with_vapor=False, with_feed=False)
        case "lle":
            return _split(mixture.lle(T, x, P), with_vapor=False)
        case "tie-line":
            return _split(mixture.tie_line(T, x[:, 0]), with_vapor=False, with_feed=False)
        case "volume":
            volume = mixture.volume(T, P, x)
            with already_warned():
                split = mixture.flash(T, P, x)
            # One root of the equation is the volume only where the mixture stays one phase.
            parts = (
                (split.fraction_i, split.x_i),
                (split.fraction_ii, split.x_ii),
                (split.fraction_vapor, split.y),
            )
            mean = sum(np.where(share > 0, share * mixture.volume(T, P, phase), 0) for share, phase in parts)
            volume = np.where(split.ok, np.where(split.phases > 1, mean, volume), np.nan)
            columns = {"t_k": T, "p_kpa": P / 1000} | _each("x{}", x) | {"phases": split.phases}
            status = np.where(split.ok, "ok", split.status)
            return columns | {"v_m3_mol": volume, "rho_mol_m3": 1 / volume, "status": status}
    solve = partial(getattr(mixture, kind.replace("-", "_")), **({"branch": branch} if branch else {}))
    return _saturation(mixture, solve(T if kind.endswith("-p") else P, x), corrections)


def tabulate(kind: str, mixture: Mixture, states: States, corrections: bool) -> Rows:
    if kind in ("azeotrope", "envelope", "binodal"):
        columns = _whole_mixture(kind, mixture, states, corrections)
    else:
        calculate = partial(_at_states, kind, states, corrections)
        columns = calculate(mixture)
        numeric = [name for name, values in columns.items() if values.dtype == float]
        widths = mixture.half_widths(lambda shifted: np.array(list(map(calculate(shifted).get, numeric))))
        if widths is not None:
            columns |= {
                f"{name}_ci95": width for name, width in zip(numeric, widths, strict=True) if (width > 0).any()
            }
    arrays = map(np.asarray, columns.values())
    cells = (nullable(values) if values.dtype == float else values.tolist() for values in arrays)
    return Rows(tuple(columns), list(zip(*cells, strict=True)))
