"""The activity solvers beside the fastest other library for each workload, through the public API.

    pip install vle-thermo yaeos
    python -m benchmarks.activity [bubble-p] [bubble-t] [lle]

The exit status is 1 if an answer is wrong or a ratio falls short of its target.
"""

from benchmarks.timing import Timing, race, scratch_database  # isort: skip

import sys
from functools import partial
from importlib.metadata import version
from itertools import permutations
from typing import Any

import numpy as np
import vle
import yaeos

import phasedb
from benchmarks.lle_reliability import faults
from phasedb.models.batched import Array

ATM = 101325.0
ANTOINE = {
    "acetone": (9.2184, 1197.01, -45.09),
    "ethanol": (10.33675, 1648.22, -42.232),
    "methanol": (10.20277, 1580.08, -33.65),
    "water": (10.11564, 1687.537, -42.98),
}
ANTOINE_TABLE = (
    "# source: benchmark\n# priority: 100\n# equation: log10(p/Pa) = A - B/(T/K + C)\ncomponent,A,B,C\n"
    + "".join(f"{name},{a},{b},{c}\n" for name, (a, b, c) in ANTOINE.items())
)
OFF, ON = "phasedb, stability off", "phasedb, stability on"


def ln_antoine(names: list[str]) -> Array:
    """A, B and C for ln(p/Pa), a row each."""
    return np.array([ANTOINE[name] for name in names]).T * [[np.log(10)], [np.log(10)], [1]]


def nrtl_settings(b: Array, alpha: float) -> dict[str, float]:
    return {"alpha": alpha, "a": 0.0} | {f"b{i + 1}{j + 1}": b[i, j] for i, j in permutations(range(len(b)), 2)}


def report(title: str, timings: dict[str, Timing], peer: str, target: float, agree: bool, check: str) -> bool:
    """The first timing is the one that has the target."""
    ratios = {name: timings[peer].microseconds / timing.microseconds for name, timing in timings.items()}
    fast = next(iter(ratios.values())) >= target
    print(f"{title}, beside {peer} {version(peer)}")
    for name, timing in timings.items():
        print(f"  {name:24}{timing.microseconds:9.3f} us a point {ratios[name]:7.1f} x")
    print(f"  target {target} x: {'met' if fast else 'MISSED'}; answers {'right' if agree else 'WRONG'}: {check}")
    return fast and agree


def bubble_pressure(db: phasedb.Database) -> bool:
    n, names, rng = 10_000, ["ethanol", "water"], np.random.default_rng(1)
    b, alpha = np.array([[0, -29.1667], [624.8676, 0]]), 0.2937
    x1, T = rng.uniform(0.001, 0.999, n), rng.uniform(310, 365, n)
    x = np.column_stack([x1, 1 - x1])
    mix = db.mixture(names, model="nrtl", overrides=nrtl_settings(b, alpha))
    # vle-thermo wants vapour pressures over the critical pressures, in kPa, and energies with its own R.
    critical_kpa, coefficients = np.array([6148.0, 22064.0]), ln_antoine(names).T
    coefficients[:, 0] -= np.log(1e3 * critical_kpa)
    peer = vle.System.from_arrays(
        tcs=[513.92, 647.14], pcs=critical_kpa, omegas=[0.649, 0.344], psat_coeffs=coefficients,
        vapor_model="ideal", liquid_model="activity", activity="nrtl",
        aij=8.31451 * b, alpha=alpha * (1 - np.eye(2)),
    )  # fmt: skip
    timings = race(
        {
            OFF: partial(mix.bubble_p, T, x, stability=False),
            ON: partial(mix.bubble_p, T, x),
            "vle-thermo": partial(peer.bubble_pressure_batch, x, T, parallel=False),
        },
        n,
    )
    theirs, ours = timings["vle-thermo"].answer, [timings[name].answer for name in (OFF, ON)]
    dp = np.abs([r.p / (1e3 * theirs.value) - 1 for r in ours]).max()
    dy = np.abs([r.y - theirs.incipient for r in ours]).max()
    check = f"P differs by {dp:.0e} and y by {dy:.0e} at most"
    return report("NRTL bubble pressure", timings, "vle-thermo", 10, dp < 1e-9 and dy < 1e-9, check)


def boiling_by_yaeos(liquid: Any, antoine: Array, x: Array) -> tuple[Array, Array]:
    """yaeos gives the activity coefficients, a point a call; the secant steps in 1/T are batched for it."""
    a, b, c = antoine
    T, y = np.full(len(x), 340.0), np.empty(x.shape)
    todo, last = np.arange(len(x)), None
    while len(todo):
        t = T[todo]
        ln_gamma = np.array(list(map(liquid.ln_gamma, x[todo], t.tolist())))
        y[todo] = x[todo] * np.exp(ln_gamma + a - b / (t[:, None] + c)) / ATM
        excess = np.log(y[todo].sum(1))
        slope = -4200.0 if last is None else (excess - last[1]) / (1 / t - 1 / last[0])
        T[todo] = 1 / (1 / t - excess / slope)
        going = np.abs(excess) > 1e-9
        todo, last = todo[going], (t[going], excess[going])
    return T, y


def bubble_temperature(db: phasedb.Database) -> bool:
    n, names = 2000, ["acetone", "methanol", "water"]
    x = np.random.default_rng(2).dirichlet(np.ones(3), n)
    mix, peer = db.mixture(names, model="unifac"), yaeos.UNIFACVLE([{1: 1, 18: 1}, {15: 1}, {16: 1}])
    timings = race(
        {
            OFF: partial(mix.bubble_t, ATM, x, stability=False),
            ON: partial(mix.bubble_t, ATM, x),
            "yaeos": partial(boiling_by_yaeos, peer, ln_antoine(names), x),
        },
        n,
    )
    (T, y), ours = timings["yaeos"].answer, [timings[name].answer for name in (OFF, ON)]
    dt, dy = np.abs([r.t - T for r in ours]).max(), np.abs([r.y - y for r in ours]).max()
    check = f"T differs by {dt:.0e} K and y by {dy:.0e} at most"
    return report("UNIFAC bubble temperature", timings, "yaeos", 8, dt < 1e-5 and dy < 1e-6, check)


def splits_by_yaeos(liquid: Any, T: float, z: Array) -> Array:
    """Both liquids, (2, n, 3), with NaN for an absent one."""
    liquids = np.full((2, *z.shape), np.nan)
    for k, feed in enumerate(z):
        lowest = liquid.stability_analysis(feed, T)[0]
        if lowest["tm"] < -1e-9:
            split = liquid.flash_t(feed, T, k0=lowest["w"] / feed)
            liquids[:, k] = split["x"], split["y"]
        else:
            liquids[0, k] = feed
    return liquids


def liquid_flash(db: phasedb.Database) -> bool:
    """The parameters are illustrative: they give a type I diagram."""
    n, T, alpha = 1000, 298.15, 0.2
    b = np.array([[0, 489.2, 1057.6], [-301.5, 0, 377.6], [1643.2, 210.6, 0]])
    z = np.random.default_rng(4).dirichlet(np.ones(3), n)
    mix = db.mixture(["toluene", "acetone", "water"], model="nrtl", overrides=nrtl_settings(b, alpha))
    peer = yaeos.NRTL(np.zeros((3, 3)), b, alpha * (1 - np.eye(3)))
    timings = race({ON: partial(mix.lle, T, z), "yaeos": partial(splits_by_yaeos, peer, T, z)}, n)
    ours = timings[ON].answer
    found = faults(lambda x: np.log(mix.gamma(T, x).gamma), z, ours.x_i, ours.x_ii)
    theirs = (np.ptp(timings["yaeos"].answer, axis=0).max(1) > 1e-4).sum()
    counts = ", ".join(f"{count} {name}" for name, count in found.items())
    check = f"{(ours.phases == 2).sum()} splits (yaeos {theirs}); on a dense grid {counts}"
    return report("NRTL liquid-liquid flash", timings, "yaeos", 2, not any(found.values()), check)


WORKLOADS = {"bubble-p": bubble_pressure, "bubble-t": bubble_temperature, "lle": liquid_flash}

if __name__ == "__main__":
    with scratch_database(ANTOINE_TABLE) as database:
        passed = [WORKLOADS[name](database) for name in sys.argv[1:] or WORKLOADS]
    sys.exit(not all(passed))
