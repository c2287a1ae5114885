"""The columns that `calc` prints for each kind."""

import re
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import takewhile
from typing import Any

import numpy as np

from phasedb.cli.calc_states import States
from phasedb.cli.output import progress_bar
from phasedb.db.query import Rows
from phasedb.jobs.mixture import Mixture, already_warned, confidence_pct
from phasedb.measurements import nullable
from phasedb.models.batched import Array
from phasedb.models.registry import parse_model
from phasedb.solvers.results import Grounded, Saturation, Split
from phasedb.tabular import each

Columns = dict[str, Any]


_COUNTS = ("phases", "extrapolated", "outside_ground")  # blank where they are zero


def _own(found: Grounded) -> Columns:
    """Those of its frame, with `outside_ground` only if a state lies there."""
    columns = found._columns()
    if not found.outside_ground.any():
        columns.pop("outside_ground", None)
    for name in columns.keys() & _COUNTS:
        columns[name] = np.where(columns[name], columns[name].astype(int), np.array(None))
    return columns


def _volumes(mixture: Mixture, t: Array, p: Array, **phases: Array) -> Columns:
    columns: Columns = {}
    for name, x in phases.items():
        with already_warned():
            volume = mixture.volume(t, p, x, "vapor" if name == "vapor" else "liquid")
        columns |= {f"v_{name}_m3_mol": volume, f"rho_{name}_mol_m3": 1 / volume}
    return columns


def _saturation(mixture: Mixture, found: Saturation, corrections: bool) -> Columns:
    own = _own(found)
    columns = dict(takewhile(lambda column: column[0] != "x1_i", own.items()))
    # Two liquids have no common activity coefficients or volume, and a failed point has none at all.
    single = np.where((found.ok & (found.liquids == 1))[:, None], found.x, np.nan)
    if parse_model(mixture.model).has_volume:
        columns |= _volumes(mixture, found.t, found.p, liquid=single, vapor=found.y)
    else:
        with already_warned():
            columns |= each("gamma{}", mixture.gamma(found.t, single).gamma)
    if corrections:
        columns |= zip(*mixture.corrections(found.t, found.p, found.y)._columnar(), strict=True)
    return columns | own


def _liquids(found: Split, with_feed: bool = True) -> Columns:
    unwanted = r"p_kpa|y\d+|fraction_vapor|extrapolated" + ("" if with_feed else r"|z\d+|fraction_ii?")
    return {name: values for name, values in _own(found).items() if not re.fullmatch(unwanted, name)}


def _whole_mixture(kind: str, mixture: Mixture, states: States, corrections: bool) -> Columns:
    T, P = (None if np.isnan(values[0]) else float(values[0]) for values in states[:2])
    if kind == "azeotrope":
        from phasedb.solvers.azeotrope import FEW_COMPONENTS

        with progress_bar("azeotrope") if len(mixture.components) > FEW_COMPONENTS else nullcontext() as progress:
            found = mixture.azeotropes(T, P, progress=progress)
        return _saturation(mixture, found, corrections)
    return _own(mixture.binodal(float(states.T[0])) if kind == "binodal" else mixture.envelope(T, P))


def _at_states(kind: str, states: States, corrections: bool, mixture: Mixture) -> Columns:
    T, P, x, branch = states
    match kind:
        case "gamma":
            return _own(mixture.gamma(T, x, P)) | {"t_k": T} | each("x{}", x)
        case "flash":
            return _own(mixture.flash(T, P, x))
        case "lle" if x.ndim == 1:  # no feed was given
            found = mixture.lle(T, None, P)
            x_i = np.where(found.phases[:, None] == 2, found.x_i, np.nan)
            return _liquids(replace(found, x_i=x_i), with_feed=False)
        case "lle":
            return _liquids(mixture.lle(T, x, P))
        case "tie-line":
            return _liquids(mixture.tie_line(T, x[:, 0]), with_feed=False)
        case "volume":
            volume: Array = mixture.volume(T, P, x)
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
            columns = {"t_k": T, "p_kpa": P / 1000} | each("x{}", x) | {"phases": split.phases}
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
                f"{name}_ci{confidence_pct(mixture)}": width
                for name, width in zip(numeric, widths, strict=True)
                if (width > 0).any()
            }
    arrays = map(np.asarray, columns.values())
    cells = (nullable(values) if values.dtype == float else values.tolist() for values in arrays)
    return Rows(tuple(columns), list(zip(*cells, strict=True)))
