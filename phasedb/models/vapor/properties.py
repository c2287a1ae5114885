"""What the vapour models read about each component."""

from collections.abc import Sequence

import numpy as np

from phasedb.errors import Gap, MissingData
from phasedb.models.batched import Array
from phasedb.models.inputs import IMPORT, Inputs
from phasedb.models.pure.rackett import rackett_factor

DEBYE = 1e-21 / 299792458  # C m


def family(inputs: Inputs, position: int) -> str | None:
    groups = inputs.assignment(position, "family")
    if not groups:
        return None
    return next(iter(groups)) if len(groups) == 1 else "multifunctional"


def dipole(inputs: Inputs, position: int) -> float | None:
    """In debye. Tables often leave it out for alkanes, which have next to none."""
    stored = inputs.constant(position, "dipole_c_m")
    if stored is None:
        return 0.0 if family(inputs, position) == "alkane" else None
    return stored / DEBYE


def stored(inputs: Inputs, *names: str) -> dict[str, Sequence[float | None]]:
    """These constants of all components, and the three of Rackett's equation before them."""
    positions = range(len(inputs))
    return {
        "tc_k": [inputs.constant(i, "tc_k") for i in positions],
        "pc_pa": [inputs.constant(i, "pc_pa") for i in positions],
        "z_rackett": [rackett_factor(inputs, i) for i in positions],
        **{name: [inputs.constant(i, name) for i in positions] for name in names},
    }


def complete(inputs: Inputs, columns: dict[str, Sequence[float | None]], gaps: Sequence[Gap] = ()) -> Array:
    """The columns as arrays of (c, 1), or one refusal that names every missing value and the other gaps."""
    missing = [
        Gap(what, name)
        for what, column in columns.items()
        for name, value in zip(inputs.names, column, strict=True)
        if value is None
    ]
    if missing or gaps:
        raise MissingData([*missing, *gaps], IMPORT)
    return np.array(list(columns.values()), dtype=float)[:, :, None]
