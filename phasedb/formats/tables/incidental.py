"""Whether a column such as a density is what a table is about, or only stands beside an equilibrium."""

import re

import numpy as np

from phasedb.analysis.series import IN_PREDICTIONS, USUAL, is_constant, windows
from phasedb.formats.tables.headings import INCIDENTAL
from phasedb.formats.tables.kinds import stated_kind
from phasedb.formats.tables.table import Columns, LabTable
from phasedb.kinds import KINDS, MEASURING
from phasedb.models.batched import Array

_SATURATED = re.compile(r"(?i)sat|bubb|boil|vap|dew|siede|dampf|\bT_?b\b")
# No boiling point moves by this ratio in P at one T, or by this many K at one P.
_COMPRESSED, _HEATED = 1.25, 4.0


def without_incidental(table: LabTable, columns: Columns, stated: str | None, notes: list[str]) -> Columns:
    """`stated` is the kind of data, if that is known; "" for a table of states."""
    own = {i: h for i, h in columns.items() if h.role in INCIDENTAL}
    # Beside a density, a bare u is the speed of sound.
    columns = {i: h for i, h in columns.items() if not (i - 1 in own and table.heading(i) == "u")}
    others = {i: h for i, h in columns.items() if i not in own}
    if stated is not None:
        held = KINDS[stated_kind(table, stated)].holds if stated else ()
        return {i: h for i, h in columns.items() if i in others or h.role in held}
    states = {i: h.role for i, h in others.items() if h.is_quantity and not h.uncertainty}
    if not own or not set(states.values()) <= {"t", "p", "x"}:
        return others
    if not _may_boil(table, states, len(table.sample(min(own)))):
        return columns
    kind = MEASURING[own[min(own)].role]
    notes.append(f"the rows are taken as boiling points; if they are {kind} data, give --kind {kind}")
    return others


def _may_boil(table: LabTable, states: dict[int, str], n_values: int) -> bool:
    """At a boiling point one of T, P and x follows from the others. In a table of one liquid all were set."""
    if any(_SATURATED.search(table.heading(i)) for i, role in states.items() if role != "x"):
        return "p" in states.values() or "x" in states.values()
    values = {i: np.array(table.sample(i)) for i in states}
    n = max(map(len, values.values()), default=0)
    T, P = (next((values[i] for i in states if states[i] == role), np.zeros(0)) for role in "tp")
    x = list(zip(*(values[i].tolist() for i in states if states[i] == "x"), strict=False))
    if len(P) and (n_values < n or n == 1):
        return True
    if len(P) and not is_constant("p", np.fmax(P, 1e-9)):
        return not _was_set(T if len(T) else 0 * P, P, x or [()] * n)
    return min(len(windows("t", T, IN_PREDICTIONS)), len(set(x))) > max(1, n / 2)


def _was_set(T: Array, P: Array, x: list[tuple[float, ...]]) -> bool:
    """Whether one liquid was measured at one T and several pressures, or at one P and several temperatures."""
    if not len(T) == len(P) == len(x):
        return False
    liquid = np.unique(np.array(x), axis=0, return_inverse=True)[1].ravel() if x[0] else np.zeros(len(x))
    apart = np.abs(T[:, None] - T)
    compressed = (apart <= USUAL.t) & (P[:, None] > _COMPRESSED * P)
    heated = (apart > _HEATED) & (P[:, None] == P)
    return bool(((liquid[:, None] == liquid) & (compressed | heated)).any())
