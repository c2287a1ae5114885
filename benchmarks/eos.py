"""Peng-Robinson bubble pressures of CO2 + butane up to the critical point, beside yaeos and teqp.

    pip install teqp yaeos
    python -m benchmarks.eos

The exit status is 1 if an answer is wrong or the ratio to yaeos falls short of its target.
"""

from benchmarks.timing import race, scratch_database  # isort: skip

import sys
from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np
import teqp
import yaeos

from benchmarks.eos_reliability import constants_table, polished, trace
from phasedb.models.batched import Array

CONSTANTS = {"carbon dioxide": (304.12, 7.374e6, 0.225), "butane": (425.12, 3.796e6, 0.2)}
T, L12 = 344.26, 0.1352
X1 = np.linspace(0.001, 0.715, 1000)  # the critical point is at 0.7171
TARGET = 10


def by_teqp(model: Any, x: Array) -> Array:
    """Rows of P and y1. teqp needs a start for each point, which its trace from pure butane supplies."""
    densities = trace(model, T)
    x1 = densities[:, 0] / densities[:, :2].sum(1)
    rising = slice(x1.argmax() + 1)
    starts = np.column_stack([np.interp(x[:, 0], x1[rising], column[rising]) for column in densities.T])
    vapors = [polished(model, T, start, liquid, 1e-10)[1] for start, liquid in zip(starts, x, strict=True)]
    residual, total = np.array([model.get_pr(T, vapor) for vapor in vapors]), np.sum(vapors, axis=1)
    return np.column_stack([residual + total * model.get_R(x[0]) * T, np.array(vapors)[:, 0] / total])


def by_yaeos(model: Any, x: Array) -> Array:
    points = [model.saturation_pressure(liquid, T, kind="bubble") for liquid in x]
    return np.array([(1e5 * point["P"], point["y"][0]) for point in points])


def by_phasedb(mixture: Any, x: Array, stability: bool = True) -> Array:
    points = mixture.bubble_p(T, x, stability=stability)
    return np.column_stack([points.p, points.y[:, 0]])


def faults(answer: Array, reference: Array) -> dict[str, int]:
    failed = ~np.isfinite(answer).all(1) | (answer[:, 0] <= 0)
    trivial = ~failed & (np.abs(answer[:, 1] - X1) < 1e-4)
    wrong = ~failed & ~trivial & ~np.isclose(answer, reference, rtol=1e-4, atol=0).all(1)
    return {"failed": failed.sum(), "trivial": trivial.sum(), "wrong": wrong.sum()}


def main() -> bool:
    x, order = np.column_stack([X1, 1 - X1]), np.random.default_rng(3).permutation(len(X1))
    tc, pc, omega = map(np.array, zip(*CONSTANTS.values(), strict=True))
    l_ij = L12 * (1 - np.eye(2))
    with scratch_database(constants_table(CONSTANTS)) as db:
        mixture = db.mixture(list(CONSTANTS), model="pr", overrides={"l12": L12})
        contenders = {
            "phasedb, stability on": partial(by_phasedb, mixture, x),
            "phasedb, stability off": partial(by_phasedb, mixture, x, False),
            "teqp": partial(by_teqp, teqp.canonical_PR(tc, pc, omega, l_ij), x),
            "yaeos": partial(by_yaeos, yaeos.PengRobinson76(tc, pc / 1e5, omega, yaeos.QMR(l_ij, 0 * l_ij)), x),
        }
        timings = race(contenders, len(x))
        answers = {name: timing.answer for name, timing in timings.items()}
        answers["phasedb, shuffled"] = by_phasedb(mixture, x[order])[order.argsort()]
        answers["phasedb, one at a time"] = np.vstack([by_phasedb(mixture, liquid[None]) for liquid in x])

    print(f"Beside yaeos {version('yaeos')} and teqp {version('teqp')}, whose answers are the reference")
    right = True
    for name, answer in answers.items():
        found = faults(answer, answers["teqp"])
        right &= not (name.startswith("phasedb") and any(found.values()))
        speed = f"{timings[name].microseconds:7.1f} us a point" if name in timings else ""
        print(f"  {name:24}{speed:20}{', '.join(f'{count} {fault}' for fault, count in found.items())}")
    ours = timings["phasedb, stability on"].microseconds
    ratio, to_teqp = (timings[peer].microseconds / ours for peer in ("yaeos", "teqp"))
    print(
        f"  with stability on: {ratio:.1f} x the speed of yaeos (target {TARGET} x), {to_teqp:.2f} x that of teqp"
    )
    return right and ratio >= TARGET


if __name__ == "__main__":
    sys.exit(not main())
