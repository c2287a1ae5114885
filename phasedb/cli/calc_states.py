"""The states that `calc` is asked about, from its options or a file."""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import typer

from phasedb import units
from phasedb.errors import PhaseDBError, PhaseDBWarning
from phasedb.measurements import Measurements
from phasedb.models.batched import Array
from phasedb.solvers.dispatch import SUM_TOLERANCE

_CALCULATED = {"bubble-p": "P", "dew-p": "P", "bubble-t": "T", "dew-t": "T"}


class States(NamedTuple):
    """NaN where nothing was given."""

    T: Array
    P: Array
    x: Array
    branch: str | None = None  # of a dew point


def _fractions(text: str, size: int) -> list[float]:
    try:
        x = [float(part) for part in text.split(",")]
    except ValueError:
        raise PhaseDBError(f"-x {text}: write mole fractions with commas between them, such as 0.2,0.5") from None
    if len(x) not in (size - 1, size):
        raise PhaseDBError(f"-x {text}: {size} components need {size - 1} or {size} mole fractions")
    if not all(0 <= fraction <= 1 for fraction in x):
        raise PhaseDBError(f"-x {text}: a mole fraction lies between 0 and 1")
    if len(x) < size:
        x.append(max(round(1 - sum(x), 15), 0.0))
    if abs(sum(x) - 1) > SUM_TOLERANCE:
        raise PhaseDBError(f"-x {text}: the mole fractions sum to {sum(x):g}, not to 1")
    return x


def _given_composition(kind: str, points: Measurements) -> Array:
    """The first that the table has of those that can serve."""
    if kind == "tie-line":
        return np.column_stack([points.x_i[:, -1], 1 - points.x_i[:, -1]])
    choices = [points.y, points.x] if kind.startswith("dew") else [points.x, (points.x_i + points.x_ii) / 2]
    return next((x for x in choices if not np.isnan(x).all()), choices[0])


def read_states(
    kind: str,
    needs: str,
    size: int,
    temperatures: Sequence[str],
    pressures: Sequence[str],
    xs: Sequence[str],
    points: Measurements | None,
) -> States:
    optional = "x" if (kind, size) == ("lle", 2) else ""  # its mutual solubility needs no feed
    given = {
        "T": np.array([units.temperature(text) for text in temperatures]),
        "P": np.array([units.pressure(text) for text in pressures]),
        "x": np.array([_fractions(text, 2 if kind == "tie-line" else size) for text in xs]),
    }
    if "x" not in needs and (xs or points or len(temperatures) + len(pressures) != 1):
        raise typer.BadParameter(f"{kind} takes one {'-T' if needs else '-T or one -P'}, and no composition")
    if len(given.get(_CALCULATED.get(kind, ""), ())):
        raise typer.BadParameter(f"{kind} calculates {_CALCULATED[kind]}: leave out -{_CALCULATED[kind]}")
    if points:
        for name, values in (("T", points.t), ("P", points.p), ("x", _given_composition(kind, points))):
            if np.isnan(values).all():
                continue
            if len(given[name]):
                warnings.warn(f"-{name} replaces the file's own values", PhaseDBWarning, stacklevel=1)
            else:
                given[name] = values
    if size == 1 and not len(given["x"]):
        given["x"] = np.ones((1, 1))
    if missing := [f"-{name}" for name in needs if name != optional and not len(given[name])]:
        raise typer.BadParameter(f"{kind} needs {' and '.join(missing)}")
    n = max(map(len, given.values()))
    if any(len(values) not in (0, 1, n) for values in given.values()):
        raise typer.BadParameter("give each of -T, -P and -x once, or equally often")
    T, P, x = (np.repeat(v if len(v) else [np.nan], 1 if len(v) == n else n, axis=0) for v in given.values())
    return States(T, P, x)
