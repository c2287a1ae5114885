"""Peng-Robinson bubble points of real pairs, solved cold, against isotherms that teqp traces from the pure end.

    pip install teqp
    python -m benchmarks.eos_reliability [PAIRS [SEED]]

The constants are the real ones; each pair's l12 is drawn at random. Fugacities are checked with teqp. The exit
status is 1 if an answer is false, under 99.9 % are solved, or a point past a critical point is not no_solution.
"""

import sys
from collections import Counter
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import chemicals
import numpy as np
import teqp

from phasedb.models.batched import Array
from phasedb.physics import R

# teqp changes to the alpha of 1978 above an acentric factor of 0.491, so heavier compounds are left out.
COMPOUNDS = (
    "hydrogen", "nitrogen", "carbon monoxide", "argon", "methane", "ethylene", "ethane", "carbon dioxide",
    "hydrogen sulfide", "propylene", "propane", "isobutane", "butane", "pentane", "hexane", "heptane", "octane",
    "benzene", "toluene", "cyclohexane", "acetone", "ammonia", "water", "dimethyl ether",
)  # fmt: skip
REDUCED_TEMPERATURES = ((0.5, 0.8), (0.8, 0.95), (0.95, 0.999))  # of the heavier compound: an isotherm in each
HIGHEST_PRESSURE = 1e9  # Pa, where phasedb stops searching
TARGET = 0.999


def constants_table(constants: Mapping[str, tuple[float, float, float]]) -> str:
    rows = "".join(f"{name},{tc},{pc},{omega}\n" for name, (tc, pc, omega) in constants.items())
    return f"# source: benchmark\n# priority: 100\nname,Tc/K,Pc/Pa,omega\n{rows}"


def trace(model: Any, T: float) -> Array:
    """Rows of the liquid's and the vapour's two concentrations, from pure component 2 to the critical point."""
    options = teqp.TVLEOptions()
    options.calc_criticality, options.crit_termination, options.max_steps = True, 1e-8, 300
    liquid, vapor = (np.array([0, density]) for density in model.superanc_rhoLV(T, 1))
    steps = model.trace_VLE_isotherm_binary(T, liquid, vapor, options)
    return np.reshape([step["rhoL / mol/m^3"] + step["rhoV / mol/m^3"] for step in steps], (-1, 4))


def polished(model: Any, T: float, start: Array, x: Array, tolerance: float) -> tuple[Array, Array]:
    return model.mix_VLE_Tx(T, start[:2], start[2:], x, *[tolerance] * 4, 20)[1:]


def ln_fugacities(model: Any, T: float, concentrations: Array) -> Array:
    rt = model.get_R(concentrations / concentrations.sum()) * T
    return np.log(concentrations * rt) + model.build_Psir_gradient_autodiff(T, concentrations) / rt


def reached(model: Any, T: float, covolumes: Array) -> tuple[Array, bool]:
    """The liquids of the trace that are true bubble points, and whether it ends at a critical point.

    The trace drifts, even past the critical point, so each point is polished and must not be trivial.
    It counts while the liquid is the more closely packed phase.
    """
    liquids, gap = [], np.inf
    for row in trace(model, T)[1:]:
        if not row.min() > 0:
            break
        x = row[:2] / row[:2].sum()
        liquid, vapor = polished(model, T, row, x, 1e-13)
        if not min(*liquid, *vapor) > 0:
            continue
        error = np.abs(ln_fugacities(model, T, liquid) - ln_fugacities(model, T, vapor)).max()
        gaps = np.abs(np.log([liquid / vapor, row[:2] / row[2:]])).max(1)
        if not (error < 1e-12 and gaps[0] > 1e-6 and 0.7 < gaps[0] / gaps[1] < 1.4):
            continue
        if (liquid - vapor) @ covolumes <= 0 or vapor.sum() * R * T + model.get_pr(T, vapor) > HIGHEST_PRESSURE:
            break
        liquids.append(x)
        gap = gaps[0]
    return np.reshape(liquids, (-1, 2)), gap < 0.01


def is_false(model: Any, mixture: Any, points: Any) -> list[bool]:
    """For each answer, whether teqp finds unequal fugacities or pressures, or the phases are the same."""
    x = np.where(points.liquids[:, None] == 2, points.x_i, points.x)
    liquids = x / mixture.volume(points.t, points.p, x, "liquid")[:, None]
    vapors = points.y / mixture.volume(points.t, points.p, points.y, "vapor")[:, None]
    return [
        not np.abs(ln_fugacities(model, T, liquid) - ln_fugacities(model, T, vapor)).max() < 1e-7
        or not abs((vapor.sum() * R * T + model.get_pr(T, vapor)) / P - 1) < 1e-7
        or np.abs(np.log(liquid / vapor)).max() < 1e-4
        for T, P, liquid, vapor in zip(points.t, points.p, liquids, vapors, strict=True)
    ]


def isotherm(model: Any, mixture: Any, T: float, covolumes: Array) -> Counter[str]:
    x, critical = reached(model, T, covolumes)
    if not len(x):
        return Counter()
    points = mixture.bubble_p(T, x)
    counts = Counter({"isotherms": 1, "reached": len(x), "solved": int(points.ok.sum())})
    counts["three-phase"] = int((points.liquids == 2).sum())
    counts["false"] = sum(is_false(model, mixture, points.rows(points.ok)))
    if critical:
        last = x[:, 0].max()
        past = mixture.bubble_p(T, last + (1 - last) * np.array([[0.01], [0.03], [0.1]]))
        counts["false"] += sum(is_false(model, mixture, past.rows(past.ok)))
        counts.update(f"past a critical point: {status}" for status in past.status)
    return counts


def real_constants() -> dict[str, tuple[float, float, float]]:
    numbers = {name: chemicals.CAS_from_any(name) for name in COMPOUNDS}
    return {name: (chemicals.Tc(cas), chemicals.Pc(cas), chemicals.omega(cas)) for name, cas in numbers.items()}


def survey(db: Any, pairs: int, seed: int) -> Counter[str]:
    """Counts over three isotherms of each of so many random pairs. The database holds `real_constants`."""
    constants, rng, counts = real_constants(), np.random.default_rng(seed), Counter[str]()
    for pair in rng.permutation(list(combinations(sorted(COMPOUNDS, key=constants.__getitem__), 2)))[:pairs]:
        tc, pc, omega = map(np.array, zip(*(constants[name] for name in pair), strict=True))
        l12 = rng.uniform(-0.03, 0.08)
        model = teqp.canonical_PR(tc, pc, omega, l12 * (1 - np.eye(2)))
        mixture = db.mixture(pair.tolist(), model="pr", overrides={"l12": l12})
        for low, high in REDUCED_TEMPERATURES:
            counts.update(isotherm(model, mixture, rng.uniform(low, high) * tc[1], tc / pc))
    return counts


def main(pairs: int = 60, seed: int = 1) -> bool:
    from benchmarks.timing import scratch_database

    with scratch_database(constants_table(real_constants())) as db:
        counts = survey(db, pairs, seed)
    share = counts["solved"] / counts["reached"]
    print(f"{pairs} pairs, seed {seed}: {100 * share:.3f} % solved (target {100 * TARGET:g} %)")
    for name, count in counts.items():
        print(f"  {name:40}{count:7}")
    # An `ok` past a critical point has been checked above: it lies on a second branch of the isotherm.
    undecided = counts["past a critical point: not_converged"] + counts["past a critical point: unstable"]
    return share >= TARGET and not counts["false"] and not undecided


if __name__ == "__main__":
    sys.exit(not main(*map(int, sys.argv[1:])))
