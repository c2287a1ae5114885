"""The equations of state and mixing rules against independent values and their defining conditions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from phasedb.errors import MissingData, PhaseDBError, PhaseDBWarning
from phasedb.models.eos.equations import peng_robinson, srk
from phasedb.models.eos.mixing import MIXING_RULES
from phasedb.models.eos.roots import outer_roots
from phasedb.models.inputs import PsatCorrelation
from phasedb.models.pure.vapor_pressure import VaporPressure
from phasedb.models.registry import Model
from phasedb.physics import R
from phasedb.solvers.dispatch import volumes
from phasedb.solvers.eos import bubble_p, h_excess, ln_gamma
from tests.eos_support import CRITICAL, EQUATIONS, binary, every, fluid, ln_phi, pr_vapor_pressures, synthetic
from tests.support import constants, liquid, make_inputs

PAIR = ["methane", "propane"]
RULES = {
    "": {"l12": 0.03},
    "+adachi-sugie": {"l12": 0.03, "m12": 0.02},
    "+huron-vidal": {"b12": 60, "b21": 30, "alpha12": 0.3},
    "+local-composition": {"c12": 0.3, "c21": 0.1, "z12": 0.8, "z21": 1.1},
}


def saturated(model, T):
    T = np.atleast_1d(T).astype(float)
    return bubble_p(model, T, np.ones((len(T), 1))).p


@pytest.mark.parametrize(
    ("model", "names", "T", "values", "p_kpa", "y1"),
    [
        ("vdw-adachi", PAIR, 270, {}, 4721.44, 0.85031),
        ("pr", PAIR, 270, {}, 4489.74, 0.84149),
        ("vdw-adachi+adachi-sugie", ["acetone", "water"], 423.15, {"l12": -0.15, "m12": 0.05}, 987.280, 0.55803),
        ("pr+adachi-sugie", ["acetone", "water"], 423.15, {"k12": -0.15, "m21": -0.05}, 987.502, 0.55460),
    ],
)
def test_reference_bubble_points(model, names, T, values, p_kpa, y1):
    point = bubble_p(fluid(model, names, **values), np.array([T], dtype=float), binary(0.3))
    assert point.p[0] / 1e3 == pytest.approx(p_kpa, rel=1.2e-6)
    assert point.y[0, 0] == pytest.approx(y1, abs=5e-6)


@pytest.mark.parametrize("equation", ["pr", "srk"])
def test_equal_to_thermo(equation):
    import thermo

    names = ["hydrogen", "carbon dioxide", "decane"]
    tc, pc, omega = map(list, zip(*(CRITICAL[name] for name in names), strict=True))
    kijs = [[0, -0.05, 0.2], [-0.05, 0, 0.1], [0.2, 0.1, 0]]
    ours, rng = fluid(equation, names, l12=-0.05, l13=0.2, l23=0.1), np.random.default_rng(1)
    T, P, x = rng.uniform(250, 700, 40), 10 ** rng.uniform(2, 8, 40), rng.dirichlet(np.ones(3), 40)
    for phase, order in (("liquid", "lg"), ("vapor", "gl")):
        for k, (ln_phis, V) in enumerate(
            zip(ln_phi(ours, T, P, x, phase), volumes(ours, T, P, x, phase), strict=True)
        ):
            peer = getattr(thermo, f"{equation.upper()}MIX")(tc, pc, omega, x[k].tolist(), kijs, T=T[k], P=P[k])
            root = next(letter for letter in order if hasattr(peer, f"V_{letter}"))
            assert_allclose(V, getattr(peer, f"V_{root}"), rtol=1e-9)
            assert_allclose(ln_phis, getattr(peer, f"lnphis_{root}"), atol=1e-9)
    for reduced in (0.3, 0.7, 0.999):
        peer = getattr(thermo, equation.upper())(tc[2], pc[2], omega[2], T=300, P=1e5)
        expected = peer.Psat(reduced * tc[2], polish=True)
        assert_allclose(saturated(fluid(equation, ["decane"]), reduced * tc[2]), expected, rtol=1e-9)


def as_five_parameter(name):
    """The constants with which the five-parameter equation is that of Peng and Robinson."""
    b, omega = peng_robinson.OMEGA_B, CRITICAL[name][2]
    return {
        "omega_a": peng_robinson.OMEGA_A, "omega_b": b, "omega_c": b, "omega_d": (2**0.5 - 1) * b,
        "omega_e": (2**0.5 + 1) * b, "kappa": 0.37464 + 1.54226 * omega - 0.26992 * omega**2,
    }  # fmt: skip


@pytest.mark.parametrize("name", ["hydrogen", "methane", "water"])
@pytest.mark.parametrize("equation", EQUATIONS)
def test_each_equation_returns_its_own_critical_point(equation, name):
    own = as_five_parameter(name) if equation == "five-parameter" else {}
    model, (tc, pc, _) = fluid(equation, [name], pr_vapor_pressures([name]), **own), CRITICAL[name]
    # The published constants of adachi-lu-sugie are rounded correlations, which meet the conditions less closely.
    margin = 2e-3 if equation == "adachi-lu-sugie" else 1e-7
    below, above = saturated(model, tc * np.array([1 - margin, 1 + margin]))
    assert below == pytest.approx(pc, rel=15 * margin)
    assert np.isnan(above)


@pytest.mark.parametrize(
    ("equation", "denominator"),
    [
        ("schmidt-wenzel", lambda V, b, w: V**2 + (1 + 3 * w) * b * V - 3 * w * b**2),
        ("patel-teja", lambda V, b, w: V * (V + b) + (0.012904 + 0.230397 * w - 0.0635841 * w**2) * (V - b)),
        (
            "adachi-lu-sugie",
            lambda V, b, w: (
                (V - np.polyval([0.00157, -0.01073, 0.00405, 0.03686], w))
                * (V + np.polyval([-0.00484, -0.00272, 0.14122, 0.154], w))
            ),
        ),
    ],
)
def test_the_core_has_the_published_denominator(equation, denominator):
    tc, pc, omega = CRITICAL["hexane"]
    core, unit, V = fluid(equation, ["hexane"]).equation.core, R * tc / pc, np.array([0.1, 0.3, 2])
    expected = denominator(V, core.b[0] / unit, omega)
    assert_allclose(core.denominator(V * unit - core.b)[0] / unit**2, expected, rtol=1e-12)


def with_omega(equation, omega):
    return Model(equation).build(make_inputs(["heavy"], constants(tc_k=[500], pc_pa=[3e6], omega=[omega])))


def acentric_factor(model):
    return -1 - np.log10(saturated(model, 350)[0] / 3e6)


@pytest.mark.parametrize("equation", ["srk", "pr", "schmidt-wenzel", "patel-teja", "adachi-lu-sugie"])
@pytest.mark.parametrize("omega", [0, 0.2, 0.4])
def test_an_equation_gives_back_the_acentric_factor(equation, omega):
    assert acentric_factor(with_omega(equation, omega)) == pytest.approx(omega, abs=0.01)


def test_vdw_adachi_gives_back_the_acentric_factor_until_it_warns():
    assert acentric_factor(with_omega("vdw-adachi", 0.2)) == pytest.approx(0.209, abs=5e-4)
    assert acentric_factor(with_omega("vdw-adachi", 0.4)) == pytest.approx(0.403, abs=5e-4)
    with pytest.warns(PhaseDBWarning, match="heavy"):
        assert acentric_factor(with_omega("vdw-adachi", 0.65)) == pytest.approx(0.707, abs=5e-4)
    with pytest.warns(PhaseDBWarning, match="0.4"):
        with_omega("schmidt-wenzel", 0.45)


@pytest.mark.parametrize("omega_ac", [0.35, 27 / 64, 0.425, 0.6])
def test_cubic_follows_the_stored_vapour_pressure(omega_ac):
    values = pr_vapor_pressures(["propane"])
    model, T = fluid("cubic", ["propane"], values, omega_ac=omega_ac), np.linspace(100, 366, 20)
    points = bubble_p(model, T, np.ones((20, 1)))
    assert_allclose(points.p, np.exp(VaporPressure.build(values["psat", 0]).ln_p(T)), rtol=1e-9)
    assert (points.extrapolated == (values["psat", 0].t_min > T)).all()


@pytest.mark.parametrize("error", [-0.2, 0.2])
def test_alpha_of_cubic_is_continuous_even_if_the_stored_curve_misses_the_critical_point(error):
    tc, pc, _ = CRITICAL["propane"]
    antoine = PsatCorrelation("antoine", (np.log(pc) + 6.2 + error, 6.2 * tc, 0))
    alpha = fluid("cubic", ["propane"], {("psat", 0): antoine}).equation.alpha(tc * np.linspace(0.98, 1.02, 4001))
    assert np.abs(np.diff(alpha)).max() < 1e-4
    assert alpha[0, 2000] == pytest.approx(1)


def assert_same_equilibria_and_other_densities(first, second, T):
    x = binary(0, 0.1, 0.3, 0.5)
    T = every(T, x)
    one, other = bubble_p(first, T, x), bubble_p(second, T, x)
    assert one.ok.all()
    assert_allclose(other.p, one.p, rtol=1e-8)
    assert_allclose(other.y, one.y, atol=1e-8)
    ratio = volumes(second, T, one.p, x, "liquid") / volumes(first, T, one.p, x, "liquid")
    assert (np.abs(ratio - 1) > 0.02).all()


@pytest.mark.parametrize("rule", RULES)
def test_adachis_theorem_b_moves_densities_and_no_equilibrium(rule):
    plain, shifted = (
        fluid(f"cubic{rule}", PAIR, pr_vapor_pressures(PAIR), omega_ac=0.425, **shifts, **RULES[rule])
        for shifts in ({}, {"shift1": 0.02, "shift2": 0.008})
    )
    assert_same_equilibria_and_other_densities(plain, shifted, 270)


@pytest.mark.parametrize("rule", ["", "+adachi-sugie", "+huron-vidal"])
@pytest.mark.parametrize(
    ("equation", "omega_ac"), [("vdw-adachi", 27 / 64), ("srk", srk.OMEGA_A), ("patel-teja", None)]
)
def test_adachis_theorem_other_equations_with_the_same_attraction(equation, omega_ac, rule):
    """`cubic`, given an equation's omega_ac and its vapour pressures at one temperature, is its twin there."""
    names, T = ["propane", "hexane"], 330
    original = fluid(equation + rule, names, **RULES[rule])
    tc, pc, _ = np.array([CRITICAL[name] for name in names]).T
    first, second = [omega_ac] * 2 if omega_ac else original.equation.a_critical[:, 0] * pc / (R * tc) ** 2
    ln_p = np.log(bubble_p(original, np.full(2, float(T)), np.eye(2)).p)
    curves = {("psat", i): PsatCorrelation("antoine", (ln_p[i] + 2500 / T, 2500, 0)) for i in range(2)}
    twin = fluid(f"cubic{rule}", names, curves, omega_ac1=first, omega_ac2=second, shift=-0.01, **RULES[rule])
    assert_same_equilibria_and_other_densities(original, twin, T)


@pytest.mark.parametrize("rule", RULES)
def test_five_parameter_with_c_equal_to_b_is_the_core(rule):
    own = {f"{key}{i + 1}": value for i, name in enumerate(PAIR) for key, value in as_five_parameter(name).items()}
    x = binary(0, 0.3, 0.6)
    five, pr = fluid(f"five-parameter{rule}", PAIR, **own, **RULES[rule]), fluid(f"pr{rule}", PAIR, **RULES[rule])
    assert_allclose(bubble_p(five, every(270, x), x).p, bubble_p(pr, every(270, x), x).p, rtol=1e-10)


def test_five_parameter_is_the_equation_of_the_thesis():
    a, b, c, d, e = 0.45, 0.08, 0.085, 0.02, 0.2
    model = fluid("five-parameter", ["propane"], omega_a=a, omega_b=b, omega_c=c, omega_d=d, omega_e=e, kappa=0.6)
    tc, pc, _ = CRITICAL["propane"]
    reduced = np.array([0.1, 1.5, 20])
    V = volumes(model, np.full(3, tc), reduced * pc, np.ones((3, 1)), "stable") * pc / (R * tc)
    assert_allclose(1 / (V - b) - a * (V - c) / ((V - b) * (V - d) * (V + e)), reduced, rtol=1e-10)


@pytest.mark.parametrize("equation", ["pr", "vdw-adachi"])
def test_huron_vidal_is_nrtl_at_infinite_pressure(equation):
    names, x, values = (
        ["acetone", "water"],
        binary(0, 0.4, 1),
        {"b12": 300, "b21": 500, "a12": 0.2, "alpha12": 0.3},
    )
    T, expected = every(350, x), liquid("nrtl", names, **values)
    ours = ln_gamma(fluid(f"{equation}+huron-vidal", names, **values), T, every(1e15, x), x)
    assert_allclose(ours, expected.at(T).ln_gamma(x.T).T, atol=1e-4)


def test_local_composition_is_the_documented_sum():
    x, c, z = np.array([0.3, 0.7]), np.array([[0, 0.3], [0.1, 0]]), np.array([[1, 0.8], [1.1, 1]])
    isotherm = fluid("pr+local-composition", PAIR, **RULES["+local-composition"]).at(np.array([270.0]))
    a, b, expected = isotherm.a[:, 0], isotherm.core.b[:, 0], 0
    for i in range(2):
        w = [z[j, i] * (1 - 0.3 * c[j, i] * x[j] * np.exp(-0.3 * c[j, i] * x[j])) for j in range(2)]
        expected += x[i] * (a[i] / b[i] - (x * w) @ c[:, i] / (x @ w))
    assert_allclose(isotherm.one_fluid(x[:, None])[1], expected * (x @ b), rtol=1e-13)


def test_excess_enthalpy_equals_thermo_and_needs_liquids():
    from thermo import PRMIX

    names, x = ["hexane", "acetone"], binary(0.4, 0.4)
    tc, pc, omega = map(list, zip(*(CRITICAL[name] for name in names), strict=True))
    mixed, first, second = (
        PRMIX(tc, pc, omega, zs, [[0, 0.08], [0.08, 0]], T=300, P=1e5).H_dep_l
        for zs in ([0.4, 0.6], [1, 0], [0, 1])
    )
    ours = h_excess(fluid("pr", names, l12=0.08), np.array([300.0, 600.0]), every(1e5, x), x)
    assert_allclose(ours, [mixed - 0.4 * first - 0.6 * second, np.nan], rtol=1e-6)


def test_no_two_parameters_of_a_model_share_a_name_and_fits_start_within_bounds():
    for equation in EQUATIONS:
        for rule in MIXING_RULES:
            declared = Model(equation, rule).parameters
            names = [name for parameter in declared for name in (parameter.name, *parameter.aliases)]
            assert len(set(names)) == len(names)
            assert all(p.bounds[0] <= start <= p.bounds[1] for p in declared for start in p.starts)


@pytest.mark.parametrize(
    ("model", "missing"),
    [
        ("pr+huron-vidal", "b12"),
        ("pr+local-composition", "c12"),
        ("five-parameter", "omega_a1"),
        ("cubic", "vapour"),
    ],
)
def test_what_is_missing_is_refused_by_name(model, missing):
    with pytest.raises(MissingData, match=missing):
        fluid(model, PAIR)


def test_senseless_constants_are_refused():
    with pytest.raises(PhaseDBError, match=r"omega_ac.*propane"):
        fluid("cubic", PAIR, pr_vapor_pressures(PAIR), omega_ac2=1.5)
    with pytest.raises(PhaseDBError, match=r"positive.*methane"):
        fluid("pr", PAIR, {("constant", 0, "pc_pa"): 0.0})
    with pytest.raises(PhaseDBError, match="omega_d"):
        fluid("five-parameter", ["propane"], **as_five_parameter("propane") | {"omega_d": 0.2})
    with pytest.raises(PhaseDBError, match="positive"):
        fluid("pr+local-composition", PAIR, c=1, z=0)
    with pytest.raises(PhaseDBError, match="liquid, vapor or stable"):
        volumes(synthetic("pr", PAIR), np.array([300.0]), np.array([1e5]), binary(0.5), "gas")


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.floats(-40, -1), st.floats(1.5, 8))
def test_roots_keep_their_precision_over_many_decades(exponent, ratio):
    small, middle, large = 10**exponent, ratio * 10**exponent, 0.97
    coefficients = np.poly([small, middle, large])[1:, None]
    assert_allclose(np.ravel(outer_roots(*coefficients)), [small, large], rtol=1e-11)
