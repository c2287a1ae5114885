"""What solvers return. Here states run along the first axis: scalars are (n,), compositions (n, c).

A failed state has NaN for everything that was to be calculated.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from phasedb.models.batched import Array, Index, Mask

Codes: TypeAlias = NDArray[np.int8]  # a Status for each state


class Status(IntEnum):
    OK = 0
    ONE_PHASE = 1  # a flash found the feed stable: an answer, not a failure
    METASTABLE = 2  # an answer that is not the stable state: a fixed-solute tie line, a superheated liquid
    NO_SOLUTION = 3
    NOT_CONVERGED = 4
    THREE_LIQUIDS = 5  # the stable state has more liquids than the solver returns
    UNSTABLE = 6  # equal fugacities were found, but another phase would form first
    INVALID_INPUT = 7


STATUS_NAMES = np.array([status.name.lower() for status in Status])


@dataclass(frozen=True, eq=False, kw_only=True)
class Grounded:
    """What a `Mixture` adds to a solver's answer."""

    parameter_set: str | None = None  # the sets that gave it
    outside_ground: Mask = field(default_factory=lambda: np.zeros(0, dtype=bool))  # of the data behind those sets


@dataclass(frozen=True, eq=False)
class Result(Grounded):
    code: Codes

    def arrays(self) -> dict[str, Any]:
        """The fields that have a value for each state."""
        return {k: v for k, v in vars(self).items() if isinstance(v, np.ndarray) and len(v) == len(self)}

    def __len__(self) -> int:
        return len(self.code)

    def rows(self, index: Index | Mask) -> Self:
        """The result for some of the states."""
        return replace(self, **{name: values[index] for name, values in self.arrays().items()})

    def put(self, index: Index | Mask, other: Self) -> None:
        """Take over the other's states as those at `index`."""
        for name, values in self.arrays().items():
            values[index] = getattr(other, name)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The states of all these results, in order."""
        if len(parts) == 1:
            return parts[0]
        whole: dict[str, Any] = {
            name: np.concatenate([vars(p)[name] for p in parts]) for name in parts[0].arrays()
        }
        return replace(parts[0], **whole)

    @property
    def status(self) -> NDArray[np.str_]:
        return STATUS_NAMES[self.code]

    @property
    def ok(self) -> Mask:
        """Where the state is a verified, stable answer."""
        return self.code <= Status.ONE_PHASE


@dataclass(frozen=True, eq=False)
class Saturation(Result):
    """Bubble points, dew points or azeotropes. Where the liquid splits, `x` is its overall composition."""

    t: Array
    p: Array
    x: Array
    y: Array
    extrapolated: Mask  # a correlation was used outside its range
    liquids: NDArray[np.int8]  # 2 where the liquid splits into x_i and x_ii
    x_i: Array
    x_ii: Array


@dataclass(frozen=True, eq=False)
class Split(Result):
    """A flash. A single liquid is liquid I; of two, I is the richer in component 1.

    An absent phase has the fraction 0 and NaN for its composition. `phases` is 0 where the flash failed.
    """

    t: Array
    p: Array
    z: Array
    phases: NDArray[np.int8]
    x_i: Array
    x_ii: Array
    y: Array
    fraction_i: Array
    fraction_ii: Array
    fraction_vapor: Array
    extrapolated: Mask


@dataclass(frozen=True, eq=False)
class Envelope(Grounded):
    """A binary's P-x-y or T-x-y curve in drawing order. A row of NaN separates branches."""

    t: Array
    p: Array
    x: Array
    y: Array
    critical: Array  # a row (t, p, x1) for each critical point


@dataclass(frozen=True, eq=False)
class Binodal(Grounded):
    """Tie lines in drawing order: a ternary's at one temperature, or a binary's over temperature.

    A row of NaN separates two-liquid regions.
    """

    t: Array
    x_i: Array
    x_ii: Array
    critical: Array  # a row (t, x1, ..., xc) for each plait point or critical solution point

    @classmethod
    def of(cls, regions: Sequence[tuple[Array, Array]], critical: Sequence[Array], c: int) -> Self:
        """From each region's temperatures and tie lines, (k, 2, c)."""
        t = np.concatenate([np.empty(0), *(np.append(T, np.nan) for T, _ in regions)])[:-1]
        lines = np.full((len(t), 2, c), np.nan)
        lines[~np.isnan(t)] = np.concatenate([np.empty((0, 2, c)), *(run for _, run in regions)])
        return cls(t, lines[:, 0], lines[:, 1], np.array(critical).reshape(-1, c + 1))
