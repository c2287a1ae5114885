"""Modified UNIFAC's answers for random pairs. They teach the chemistry that the measurements leave out."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from itertools import permutations

import numpy as np

from phasedb.errors import MissingData
from phasedb.models.activity.combinatorial import Combinatorial
from phasedb.models.activity.unifac import UNIFAC
from phasedb.models.activity.unifac_dortmund import DortmundUNIFAC
from phasedb.models.activity.unifac_refits import CompletedDortmundUNIFAC
from phasedb.models.batched import Array, Index
from phasedb.models.inputs import Inputs
from phasedb.models.pure.groups import definitions

TABLES = (DortmundUNIFAC.table, CompletedDortmundUNIFAC.table)  # their mean, where both have the pair
MAX_GROUPS = 4  # main groups in a molecule; beyond that UNIFAC is a poor teacher
MAX_LN_GAMMA = 25
T_RANGE = (280.0, 400.0)
POINTS = 4  # of each pair: its ends, and one on either side
_PAIRS_AT_ONCE = 1000


def molecule(inputs: Inputs, position: int) -> tuple[float, Mapping[str, float]] | None:
    """Its volume, and its areas by main group."""
    counts, areas = inputs.assignment(position, DortmundUNIFAC.scheme) or {}, Counter[str]()
    with suppress(MissingData):
        defined = definitions(inputs, DortmundUNIFAC.scheme, [counts], "main_group", "r", "q")
        for name, count in sorted(counts.items()):
            areas.update({str(defined[name].main_group): count * (defined[name].q or 0.0)})
        if 0 < len(+areas) <= MAX_GROUPS:
            return sum(count * (defined[name].r or 0.0) for name, count in counts.items()), +areas
    return None


def read_teacher(inputs: Inputs) -> tuple[dict[str, int], Array]:
    """The main groups, numbered from 1, and each table's interactions. Group 0 is padding."""
    found = filter(None, (molecule(inputs, i) for i in range(len(inputs))))
    numbers = {name: i for i, name in enumerate(sorted({name for _, areas in found for name in areas}), 1)}
    tables = np.zeros((len(TABLES), 3, len(numbers) + 1, len(numbers) + 1))
    for table, name in zip(tables, TABLES, strict=True):
        for m, n in permutations(numbers, 2):
            table[:, numbers[m], numbers[n]] = inputs.interaction(name, m, n) or np.nan
    return numbers, tables


def taught(inputs: Inputs, odds: Array, n_pairs: int, rng: np.random.Generator) -> tuple[Index, dict[str, Array]]:
    """Pairs that are drawn by the molecules' odds, and their points, each (pairs, POINTS, ...)."""
    numbers, tables = read_teacher(inputs)
    r, (groups, areas) = np.zeros(len(inputs)), np.zeros((2, len(inputs), MAX_GROUPS))
    for i in np.flatnonzero(odds).tolist():
        if found := molecule(inputs, i):
            r[i], own = found
            groups[i, : len(own)], areas[i, : len(own)] = [numbers[name] for name in own], list(own.values())
    covered = np.flatnonzero(r)
    if len(covered) < 2:
        return np.empty((0, 2), dtype=np.intp), {}
    drawn = rng.choice(len(covered), (n_pairs, 2), p=odds[covered] / odds[covered].sum())
    drawn = drawn[drawn[:, 0] != drawn[:, 1]]
    n, groups, areas = len(drawn), groups[covered].astype(int), areas[covered]
    sizes = Combinatorial.build(r[covered], areas.sum(1), DortmundUNIFAC.size_exponent)
    t = rng.uniform(*T_RANGE, (n, POINTS))
    x1 = np.column_stack([np.zeros(n), rng.beta(0.8, 2, n), rng.beta(2, 0.8, n), np.ones(n)])
    x = np.stack([x1, 1 - x1], axis=-1)

    def answers(table: Array, part: slice) -> Array:
        pairs, T, liquid = drawn[part].repeat(POINTS, 0).T, t[part].ravel(), x[part].reshape(-1, 2).T
        both = np.concatenate([groups[each].T for each in pairs])
        own = np.concatenate([areas[each].T[:, None] * np.eye(2)[k, :, None] for k, each in enumerate(pairs)])
        combinatorial = Combinatorial(sizes.shapes[:, pairs, 0], sizes.factors[pairs, :, 0].transpose(0, 2, 1))
        model = UNIFAC(combinatorial, np.array([2.0 * MAX_GROUPS]), own, table[:, both[:, None], both])
        return np.vstack([model.at(T).ln_gamma(liquid), model.h_excess(T, liquid)]).T.reshape(-1, POINTS, 3)

    parts = [slice(start, start + _PAIRS_AT_ONCE) for start in range(0, n + 1, _PAIRS_AT_ONCE)]
    with np.errstate(all="ignore"):
        each = np.array([np.concatenate([answers(table, part) for part in parts]) for table in tables])
        sound = (np.abs(each[..., :2]) < MAX_LN_GAMMA).all((2, 3))[..., None, None]
        mean = np.where(sound, each, 0).sum(0) / sound.sum(0)
    kept = np.isfinite(mean).all((1, 2))
    return covered[drawn[kept]], {
        "t": t[kept],
        "x": x[kept],
        "ln_gamma": mean[kept, :, :2],
        "he": mean[kept, :, 2],
    }
