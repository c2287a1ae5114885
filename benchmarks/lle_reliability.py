"""Liquid-liquid flashes of the twelve ternary sets of Kobuchi et al. (2014), judged on a dense grid.

    python -m benchmarks.lle_reliability [FEEDS]

The judge shares nothing with the solver but the activity coefficients. The exit status is 1 on any fault.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import cache, partial
from itertools import product
from typing import Any

import numpy as np

from phasedb.models.batched import Array

BELOW = -1e-8  # a tangent-plane distance that counts as negative
EQUAL = 1e-8  # in ln of the activities, and in the mass balance
TRIVIAL = 1e-4  # in mole fraction

SETS = {"nishimura": "nishimura-1985", "higashiuchi": "higashiuchi-1990"}
TERNARIES = {
    ("heptane", "acetonitrile", "benzene"): 318.15,
    ("cyclohexane", "nitromethane", "benzene"): 298.15,
    ("cyclohexane", "methanol", "diethyl ether"): 298.15,
    ("cyclohexane", "methanol", "methyl acetate"): 298.15,
    ("heptane", "methanol", "benzene"): 298.15,
    ("octane", "methanol", "benzene"): 298.15,
}

OfCompositions = Callable[[Array], Any]  # takes (n, 3)


@cache
def triangle(divisions: int) -> Array:
    """An even grid with its edges, and more points next to the edges, where the logarithms are steep."""
    axis = np.union1d(np.arange(divisions // 2 + 1) / divisions, np.geomspace(1e-7, 1 / divisions, 16))
    a, b = (values.ravel() for values in np.meshgrid(axis, axis))
    third = np.column_stack([1 - a - b, a, b])[1 - a - b >= np.maximum(a, b)]
    return np.concatenate([np.roll(third, k, axis=1) for k in range(3)])


def feeds(flash: OfCompositions, n: int, seed: int = 0) -> Array:
    """40 % anywhere, 20 % on the edges, 20 % beside the binodal curve and 20 % around the plait point."""
    rng, part = np.random.default_rng(seed), n // 5
    anywhere = rng.dirichlet(np.ones(3), n - 3 * part)
    edges = rng.dirichlet(np.ones(3), part) * (1 - np.eye(3))[rng.choice(3, part, p=[0.2, 0.2, 0.6])]
    survey = flash(rng.dirichlet(np.ones(3), 500))
    ends = np.stack([survey.x_i, survey.x_ii], axis=1)[survey.phases == 2]
    line = ends[rng.integers(len(ends), size=part)]
    along = rng.integers(2, size=part) + rng.choice([-1, 1], part) * 10 ** rng.uniform(-5, -2, part)
    beside = line[:, 0] + along[:, None] * (line[:, 1] - line[:, 0])
    for spread in (0.03, 0.01, 0.003):  # close in on the shortest tie line
        plait = ends[np.ptp(ends, axis=1).sum(1).argmin()].mean(0)
        near = flash(_normalized(plait + rng.normal(0, spread, (100, 3))))
        ends = np.concatenate([ends, np.stack([near.x_i, near.x_ii], axis=1)[near.phases == 2]])
    around = plait + rng.normal(0, 1, (part, 3)) * 10 ** rng.uniform(-4, -1.5, (part, 1))
    return _normalized(np.concatenate([anywhere, edges, beside, around]))


def _normalized(amounts: Array) -> Array:
    return np.abs(amounts) / np.abs(amounts).sum(1, keepdims=True)


def faults(ln_gamma: OfCompositions, z: Array, x_i: Array, x_ii: Array, divisions: int = 400) -> dict[str, int]:
    """Counts of wrong answers. x_ii is NaN for one liquid, and x_i too for no answer.

    A split is false if its activities differ or it does not hold the feed. One that passes this and the
    tangent-plane test is the stable state, so the feed itself cannot be.
    """

    def potentials(x: Array) -> Array:
        return np.log(np.maximum(x, 1e-300)) + ln_gamma(x)

    failed = np.isnan(x_i).any(1)
    z, x_i, x_ii = z[~failed], x_i[~failed], x_ii[~failed]
    grid, planes = triangle(divisions), potentials(x_i)
    energy = (grid * potentials(grid)).sum(1)
    unstable = np.array([(energy - grid @ plane).min() < BELOW for plane in planes], bool)
    split = ~np.isnan(x_ii).any(1)
    feed, first, span = z[split], x_i[split], (x_ii - x_i)[split]
    trivial = np.abs(span).max(1) < TRIVIAL
    share = ((feed - first) * span).sum(1) / np.maximum((span * span).sum(1), 1e-300)
    unbalanced = (np.abs(first + share[:, None] * span - feed).max(1) > EQUAL) | (share <= 0) | (share >= 1)
    unequal = (np.abs(planes[split] - potentials(x_ii[split])) * (feed > 0)).max(1) > EQUAL
    wrong = {
        "failed": failed,
        "false": (unbalanced | unequal) & ~trivial,
        "missed": unstable & ~split,
        "trivial": trivial,
        "metastable": unstable & split,
    }
    return {name: int(where.sum()) for name, where in wrong.items()}


def survey(db: Any, model: str, names: tuple[str, ...], n: int, seed: int = 0) -> tuple[int, dict[str, int]]:
    """How many of n feeds split, and the faults, for one of the ternaries with its published parameters."""
    mix, T = db.mixture(names, model=model, params=SETS[model]), TERNARIES[names]
    z = feeds(partial(mix.lle, T), n, seed)
    result = mix.lle(T, z)
    return int((result.phases == 2).sum()), faults(partial(_ln_gamma, mix, T), z, result.x_i, result.x_ii)


def main(n: int) -> int:
    from benchmarks.timing import scratch_database

    total = 0
    with scratch_database() as db:
        for model, names in product(SETS, TERNARIES):
            splits, found = survey(db, model, names, n)
            total += sum(found.values())
            counts = ", ".join(f"{count} {name}" for name, count in found.items())
            print(f"{model:12}{' + '.join(names):42}{splits:5} of {n} split; {counts}")
    return int(total > 0)


def _ln_gamma(mix: Any, T: float, x: Array) -> Array:
    return np.log(mix.gamma(T, x).gamma)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000))
