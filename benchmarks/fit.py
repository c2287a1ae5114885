"""NRTL's b12 and b21 from 20 exact P-x-y points, so that all objectives share one minimum.

    pip install vle-thermo phasepy
    python -m benchmarks.fit

The other libraries get a start near the answer, and return two numbers. phasedb gets no start, follows ten,
and also works out standard errors, deviations and the test for a liquid split.
The exit status is 1 if its answer is wrong.
"""

from benchmarks.timing import race  # isort: skip

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import phasepy
import thermo
import vle
from phasepy.fit import fit_nrtl
from scipy.optimize import leastsq

from phasedb.analysis.regression import Options, Sample, regress
from phasedb.measurements import Measurements
from phasedb.models.batched import Array
from phasedb.models.inputs import Inputs, PsatCorrelation
from phasedb.models.registry import parse_model

NAMES, TRUTH, ALPHA, START = ("ethanol", "water"), np.array([-29.1667, 624.8676]), 0.2937, np.array([100.0, 100.0])
ANTOINE = np.array([(10.33675, 1648.22, -42.232), (10.11564, 1687.537, -42.98)]) * [np.log(10), np.log(10), 1]
TC, PC, OMEGA = np.array([513.92, 647.14]), np.array([6148e3, 22064e3]), [0.649, 0.344]

T = np.full(20, 343.15)
X = np.linspace([0.03, 0.97], [0.97, 0.03], 20)
ALPHAS = ALPHA * (1 - np.eye(2))


def pair_matrix(b: Array) -> Array:
    return np.array([[0, b[0]], [b[1], 0]])


GAMMA = np.array(
    [
        thermo.NRTL(T=T[0], xs=x, tau_bs=pair_matrix(TRUTH).tolist(), alpha_cs=ALPHAS.tolist()).gammas()
        for x in X.tolist()
    ]
)
PARTIAL = X * GAMMA * np.exp(ANTOINE[:, 0] - ANTOINE[:, 1] / (T[0] + ANTOINE[:, 2]))
P, Y = PARTIAL.sum(1), PARTIAL / PARTIAL.sum(1, keepdims=True)


def by_phasedb(folds: int) -> list[float]:
    curves = {("psat", i): PsatCorrelation("antoine", tuple(ANTOINE[i])) for i in range(2)}
    points = Measurements.of(20, 2, t=T, p=P, x=X, y=Y)
    sample = Sample("synthetic", "vle", points, Inputs(NAMES, (None, None), curves), (0, 1))
    fit = regress(
        parse_model("nrtl"), [sample], Options(fixed={"alpha": ALPHA}, objective="pressure-y", folds=folds)
    )
    return [estimate.value for estimate in fit.estimates[:2]]


def by_thermo() -> Array:
    """It fits activity coefficients, not P and y."""
    guesses = dict(zip(("tau12", "tau21"), START / T[0], strict=True))
    found = thermo.NRTL.regress_binary_parameters(
        GAMMA.tolist(), X.tolist(), force_alpha=ALPHA, do_statistics=False, guesses=guesses
    )
    return T[0] * np.array([found[key] for key in guesses])


def by_vle_thermo() -> Array:
    reduced = ANTOINE - np.outer(np.log(PC), [1, 0, 0])

    def residuals(b: Array) -> Array:
        system = vle.System.from_arrays(
            tcs=TC, pcs=PC / 1e3, omegas=OMEGA, psat_coeffs=reduced, vapor_model="ideal",
            liquid_model="activity", activity="nrtl", aij=8.31451 * pair_matrix(b), alpha=ALPHAS,
        )  # fmt: skip
        found = system.bubble_pressure_batch(X, T, parallel=False)
        return np.concatenate([1e3 * found.value / P - 1, found.incipient[:, 0] - Y[:, 0]])

    return leastsq(residuals, START)[0]


def by_phasepy() -> Array:
    """A tiny critical volume makes its Poynting factor 1."""
    in_bar = ANTOINE - [np.log(1e5), 0, 0]
    parts = [
        phasepy.component(
            name=NAMES[i], Tc=TC[i], Pc=PC[i] / 1e5, w=OMEGA[i], Zc=0.25, Vc=1e-9, Ant=list(in_bar[i])
        )
        for i in range(2)
    ]
    settings = {
        "alpha_fixed": True,
        "alpha0": ALPHA,
        "virialmodel": "ideal_gas",
        "minimize_options": {"tol": 1e-9},
    }
    return fit_nrtl(START, phasepy.mixture(*parts), (X, Y, T, P / 1e5), **settings).x


def main() -> int:
    contenders: dict[str, Callable[[], Any]] = {
        "phasedb": partial(by_phasedb, 0),
        "phasedb, cross-validated": partial(by_phasedb, 5),
        "thermo": by_thermo,
        "vle-thermo with SciPy": by_vle_thermo,
        "phasepy": by_phasepy,
    }
    timings = race(contenders, 1)
    for name, (microseconds, answer) in timings.items():
        ratio, error = microseconds / timings["phasedb"].microseconds, np.abs(answer - TRUTH).max()
        print(f"{name:26}{microseconds / 1e3:9.2f} ms {ratio:7.2f} x phasedb's time; b is off by {error:.0e} K")
    return int(np.abs(timings["phasedb"].answer - TRUTH).max() > 1e-4)


if __name__ == "__main__":
    sys.exit(main())
