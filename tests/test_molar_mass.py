import numpy as np
import pytest
from numpy.testing import assert_allclose

from phasedb.molar_mass import molar_mass


@pytest.mark.parametrize(
    ("formula", "inchi", "grams"),
    [
        ("D2O", "InChI=1S/H2O/h1H2/i/hD2", 20.028),
        ("CaCl2.2H2O", None, 147.01),
        ("Ca(NO3)2", None, 164.09),
        (None, "InChI=1S/ClH.Na/h1H;/q;+1/p-1", 58.44),
        ("ClNa", "InChI=1S/ClH.Na/h1H;/q;+1/p-1", 58.44),
        ("CH4", "InChI=1S/CH4/h1H4/i1+1", np.nan),
        ("CaCl2", "InChI=1S/Ca.2ClH.2H2O/h;2*1H;2*1H2/q+2;;;;/p-2", np.nan),
        ("CaSO4.0.5H2O", None, np.nan),
        ("(C2H4O)n", "InChI=1S/C2H6O2/c3-1-2-4/h3-4H,1-2H2", np.nan),
        ("Xx2", None, np.nan),
    ],
)
def test_molar_masses_are_right_or_missing(formula, inchi, grams):
    assert_allclose(molar_mass(formula, inchi) * 1000, grams, rtol=1e-4)


@pytest.mark.parametrize(
    ("formula", "inchi", "grams"),
    [
        ("CaCl2", "InChI=1S/Ca.2ClH.2H2O/h;2*1H;2*1H2/q+2;;;;/p-2", 110.98),
        ("DLi", "InChI=1S/Li.H/q+1;-1/i;1+1", 8.955),
        ("CH4", "InChI=1S/CH4/h1H4/i1+1", np.nan),
        ("H4N+", "InChI=1S/H3N/h1H3/p+1", np.nan),
        (None, "InChI=1S/CH4/h1H4", 16.043),
    ],
)
def test_a_trusted_formula_counts_unless_it_hides_an_isotope(formula, inchi, grams):
    assert_allclose(molar_mass(formula, inchi, cross_check=False) * 1000, grams, rtol=1e-4)
