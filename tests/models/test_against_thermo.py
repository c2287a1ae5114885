"""Activity coefficients and excess enthalpies beside those of thermo, from the same parameters."""

import numpy as np
import pytest
import thermo
from numpy.testing import assert_allclose
from thermo.unifac import UNIFAC

from tests.models.cases import COMPOUNDS, states, synthetic, synthetic_inputs
from tests.support import ACTIVITY_MODELS as MODELS
from tests.support import liquid, thermo_tables, unifac_groups


def assert_equal_to(peer, model, n_components):
    T, x = states(n_components)
    others = [peer(float(t), list(map(float, composition))) for t, composition in zip(T, x.T, strict=True)]
    assert_allclose(np.exp(model.at(T).ln_gamma(x)).T, [other.gammas() for other in others], rtol=1e-9)
    assert_allclose(model.h_excess(T, x), [other.HE() for other in others], rtol=1e-8, atol=1e-5)


def matrices(name, c):
    inputs = synthetic_inputs(name, COMPOUNDS[:c])
    return {p.name: inputs.parameter(p)[..., 0].tolist() for p in MODELS[name].parameters if p.of_pairs}


@pytest.mark.parametrize("c", [2, 5])
def test_nrtl(c):
    k = matrices("nrtl", c)

    def peer(T, x):
        return thermo.NRTL(T=T, xs=x, tau_as=k["a"], tau_bs=k["b"], alpha_cs=k["alpha"])

    assert_equal_to(peer, synthetic("nrtl", COMPOUNDS[:c]), c)


@pytest.mark.parametrize("c", [2, 5])
def test_uniquac(c):
    k, inputs = matrices("uniquac", c), synthetic_inputs("uniquac", COMPOUNDS[:c])
    r, q = (inputs.constants(name)[:, 0].tolist() for name in ("uniquac_r", "uniquac_q"))

    def peer(T, x):
        return thermo.UNIQUAC(T=T, xs=x, rs=r, qs=q, tau_as=k["a"], tau_bs=k["b"])

    assert_equal_to(peer, synthetic("uniquac", COMPOUNDS[:c]), c)


def test_wilson():
    a = [[0, 0.3, -0.8], [-0.3, 0, 1.1], [0.5, -1.2, 0]]
    b = [[0, -150, 90], [-420, 0, -610], [-55, 30, 0]]
    pairs = [(i, j) for i in range(3) for j in range(3) if i != j]
    settings = {f"{key}{i + 1}{j + 1}": term[i][j] for key, term in (("a", a), ("b", b)) for i, j in pairs}

    def peer(T, x):
        return thermo.Wilson(T=T, xs=x, lambda_as=a, lambda_bs=b)

    assert_equal_to(peer, liquid("wilson", COMPOUNDS[:3], **settings), 3)


@pytest.mark.parametrize("names", [("hexane", "decane"), ("mtbe", "1-hexene"), ("water", "benzene"), COMPOUNDS])
@pytest.mark.parametrize("scheme", [name for name in MODELS if name.startswith("unifac")])
def test_unifac(scheme, names):
    subgroups, interactions = thermo_tables(scheme)
    numbers = {group.group: number for number, group in subgroups.items()}
    molecules = [{numbers[group]: n for group, n in unifac_groups(scheme, name).items()} for name in names]
    version = int("dortmund" in scheme or "nist" in scheme)

    def peer(T, x):
        return UNIFAC.from_subgroups(T, x, molecules, subgroups, interactions, version)

    assert_equal_to(peer, liquid(scheme, names), len(names))
