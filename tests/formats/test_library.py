import math
from collections import Counter

import numpy as np
import pytest

from phasedb.chemistry import chemsep_set, describe, identify, standard_contents
from phasedb.chemistry.description import from_libraries
from phasedb.errors import UnknownName
from phasedb.models.inputs import PsatCorrelation
from phasedb.models.pure.constants import PROPERTIES
from phasedb.models.pure.vapor_pressure import VaporPressure
from phasedb.records import PRIORITY_ESTIMATE, PRIORITY_FITTED, Compound

R_CALORIES = 1.9872


@pytest.fixture(scope="module")
def standard():
    return standard_contents()


def pressure(correlation, T):
    curve = PsatCorrelation(correlation.form, correlation.coefficients, correlation.t_min, correlation.t_max)
    return math.exp(VaporPressure.build(curve).ln_p(np.array([T]))[0])


def constants(contents):
    """But for estimates."""
    return {each.property: each.value for each in contents.constants if each.priority > PRIORITY_ESTIMATE}


def groups(contents):
    return {assignment.scheme: assignment.counts for assignment in contents.assignments}


def pairs(standard, name):
    (found,) = (found for found in standard.parameter_sets if found.name == name)
    return {(value.name, *(compound.name for compound in value.compounds)): value.value for value in found.values}


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("CO", "carbon monoxide"),
        ("co2", "carbon dioxide"),
        ("H2O", "water"),
        ("n-Hexane", "hexane"),
        ("MTBE", "methyl tert-butyl ether"),
        ("THF", "tetrahydrofuran"),
        ("isooctane", "2,2,4-trimethylpentane"),
        ("2-methyl-2-propanol", "tert-butanol"),
        ("propan‑2‑ol", "2-propanol"),
        (" Ethylacetate ", "ethyl acetate"),
        ("108-88-3", "toluene"),
        ("lfqscwfljhtthz-uhfffaoysa-n", "ethanol"),
        ("α-pinene", "alpha-pinene"),
        ("R-134a", "1,1,1,2-tetrafluoroethane"),
        ("but-1-ene", "1-butene"),
        ("NaCl", "sodium chloride"),
        ("caffeine", "caffeine"),
        ("phenyl methyl ketone", "acetophenone"),
        ("di-n-propyl sulfide", "dipropyl sulfide"),
    ],
)
def test_names_resolve(typed, name):
    assert identify(typed).name == name


@pytest.mark.parametrize(
    ("typed", "candidates"),
    [
        ("xylene", {"o-xylene", "m-xylene", "p-xylene"}),
        ("C4H10", {"butane", "isobutane"}),
        ("c2h6o", {"ethanol", "dimethyl ether"}),
        ("propanol", {"1-propanol", "2-propanol"}),
        ("2-butene", {"cis-2-butene", "trans-2-butene"}),
        ("decalin", {"cis-decalin", "trans-decalin"}),
        ("dichloroethane", {"1,1-dichloroethane", "1,2-dichloroethane"}),
        ("hexanes", {"hexane"}),
        ("isooctanol", set()),
        ("tolune", {"toluene"}),
        *((name, set()) for name in ("petroleum ether", "benzine", "naphtha", "white spirit", "flue gas", "air")),
        *((name, set()) for name in ("skellysolve b", "hydrochloric acid", "CCO", "DME", "", "1-11-1", "\ud800")),
    ],
)
def test_a_name_is_never_guessed(typed, candidates):
    with pytest.raises(UnknownName) as refusal:
        identify(typed)
    assert candidates <= set(refusal.value.candidates)


def test_each_stored_name_means_one_compound(standard):
    assert len(standard.compounds) > 430
    keys = Counter(key for c in standard.compounds for key in (c.name, c.cas, c.inchikey, *c.synonyms))
    assert max(keys.values()) == 1
    assert not {"xylene", "butanol", "2-hexene", "decalin", "petroleum ether", "trinitrotoluene"} & keys.keys()
    assert all(identify(name) == compound for compound in standard.compounds[::25] for name in compound.synonyms)
    assert all(identify(compound.inchikey) == compound for compound in standard.compounds)


def test_every_number_has_a_source_and_a_licence(standard):
    rows = [*standard.constants, *standard.correlations, *standard.assignments, *standard.groups]
    assert all(row.source.citation and row.source.licence for row in [*rows, *standard.parameter_sets])
    assert {constant.property for constant in standard.constants} <= PROPERTIES.keys()


def test_vapour_pressures_follow_the_reference_equations(standard):
    from thermo import VaporPressure as Reference

    curves = {correlation.compound.name: correlation for correlation in standard.correlations}
    for name, T in {"water": 373.15, "carbon dioxide": 280, "methane": 150, "decane": 510, "toluene": 300}.items():
        expected = Reference(CASRN=curves[name].compound.cas)(T)
        assert pressure(curves[name], T) == pytest.approx(expected, rel=3e-3)


def test_the_acentric_factor_fits_the_vapour_pressure(standard):
    known = {(constant.compound, constant.property): constant.value for constant in standard.constants}
    gaps = [
        abs(math.log10(known[c.compound, "pc_pa"] / pressure(c, 0.7 * known[c.compound, "tc_k"])) - 1 - omega)
        for c in standard.correlations
        if (omega := known.get((c.compound, "omega")))
    ]
    assert np.percentile(gaps, 95) < 0.03


def test_slips_in_the_tables_are_not_taken():
    assert constants(describe(identify("methylcyclopentane")))["tc_k"] == pytest.approx(532.7, abs=0.2)
    assert constants(describe(identify("2-butyne")))["dipole_c_m"] == 0
    # The one Antoine equation for it boils at 373 K, and the compound at 439 K.
    assert not from_libraries(identify("bromocyclohexane")).correlations


def test_an_estimate_says_so_and_yields_to_a_fit():
    (curve,) = from_libraries(identify("sec-butyl acetate")).correlations
    assert curve.priority < PRIORITY_FITTED
    assert curve.source.citation.startswith("Estimate")
    assert pressure(curve, 383.1) == pytest.approx(101325, rel=0.01)  # listed: 381.15 and 385 K


def test_measured_volumes_stand_in_where_there_are_no_groups():
    water = constants(describe(identify("water")))
    assert (water["v25_m3_mol"], water["vb_m3_mol"]) == pytest.approx((18.07e-6, 18.80e-6), rel=0.005)
    assert "v25_m3_mol" not in constants(describe(identify("heptane")))


def test_racketts_z_gives_the_volume_at_25_c():
    from chemicals.volume import Rackett

    ethanol = constants(describe(identify("ethanol")))
    volume = Rackett(298.15, ethanol["tc_k"], ethanol["pc_pa"], ethanol["z_rackett"])
    assert volume == pytest.approx(58.68e-6, rel=0.003)


def test_chemsep_pairs_keep_their_order_and_units(standard):
    nrtl = pairs(standard, "chemsep-nrtl")
    assert nrtl["b", "ethanol", "water"] == pytest.approx(-57.9601 / R_CALORIES, rel=1e-4)
    assert nrtl["b", "water", "ethanol"] == pytest.approx(1241.7396 / R_CALORIES, rel=1e-4)
    assert ("b", "water", "n-methyl-2-pyrrolidone") in nrtl
    assert max(value for key, value in nrtl.items() if key[0] == "alpha") <= 1
    assert len(pairs(standard, "chemsep-pr")) > 170


@pytest.mark.parametrize("model", ["UNIQUAC", "Wilson"])
def test_chemsep_pairs_equal_thermos(standard, model):
    from thermo.interaction_parameters import IPDB

    expected = IPDB.get_ip_asymmetric_matrix(f"ChemSep {model}", ["67-64-1", "7732-18-5"], "bij")
    ours = pairs(standard, f"chemsep-{model.lower()}")
    assert [ours["b", "acetone", "water"], ours["b", "water", "acetone"]] == [expected[0][1], expected[1][0]]


def test_uniquac_pairs_pin_their_r_and_q(standard):
    (found,) = (found for found in standard.parameter_sets if found.model == "uniquac")
    water = {pin.property: pin.value for pin in found.pinned_constants if pin.compound.name == "water"}
    assert water == {"uniquac_r": 0.92, "uniquac_q": 1.4}


def test_the_uniquac_set_alone_pins_the_rows_that_a_new_database_has(standard):
    pins = chemsep_set("uniquac").pinned_constants
    assert {pin for pin in pins if pin.priority} <= set(standard.constants)
    sums = {(pin.compound.name, pin.property): pin.value for pin in pins if not pin.priority}
    assert (sums["tetrahydrofuran", "uniquac_q"], sums["1,4-dioxane", "uniquac_q"]) == (2.72, 2.64)


def test_unifac_tables(standard):
    defined = Counter((group.scheme, group.name) for group in standard.groups)
    assert max(defined.values()) == 1
    used = {(a.scheme, name) for a in standard.assignments if a.scheme.startswith("unifac") for name in a.counts}
    assert used <= defined.keys()
    a = {(i.scheme, i.m, i.n): i.a for i in standard.interactions}
    assert (a["unifac", "CH2", "CH2O"], a["unifac", "CH2O", "CH2"]) == (251.5, 83.36)
    assert groups(describe(identify("MTBE")))["unifac"] == {"CH3": 3, "C": 1, "CH3O": 1}
    assert groups(describe(identify("1-propanol")))["unifac-lle"] == {"P1": 1}


def test_a_compound_is_completed_from_its_inchikey():
    contents = describe(Compound("butan-1-ol", inchikey="LRHPLDYGYMQRHN-UHFFFAOYSA-N"))
    assert contents.compounds == [identify("1-butanol")]
    assert constants(contents)["molar_mass_kg_mol"] == pytest.approx(0.0741216)


def test_an_enantiomer_shares_properties_and_an_isotopologue_does_not():
    inchi = "InChI=1S/C4H10O/c1-3-4(2)5/h4-5H,3H2,1-2H3"
    mirror = describe(Compound("synthetic mirror", None, "BTANRVKWQNVYAZ-AAAAAAAASA-N", f"{inchi}/t4-/m0/s1"))
    assert (mirror.compounds[0].name, mirror.compounds[0].cas) == ("synthetic mirror", None)
    assert pressure(mirror.correlations[0], 372.7) == pytest.approx(101325, rel=0.02)
    labelled = describe(Compound("synthetic label", None, "BTANRVKWQNVYAZ-BBBBBBBBSA-N", f"{inchi}/i5D"))
    assert constants(labelled) == {"molar_mass_kg_mol": pytest.approx(0.075128, rel=1e-4)}
    assert not constants(describe(Compound("synthetic labels", smiles="[2H]OC(C)C[13CH3]")))
    assert [curve.priority for curve in labelled.correlations] == [PRIORITY_ESTIMATE]
    assert groups(labelled)["unifac"] == groups(mirror)["unifac"]


def test_an_unknown_compound_gets_what_its_structure_allows():
    contents = describe(Compound("our ester", smiles="CCC(CC)CC(=O)OCC(C)C"))
    assert constants(contents) == {"molar_mass_kg_mol": pytest.approx(0.186291, rel=1e-5)}
    assert groups(contents)["unifac"] == {"CH3": 4, "CH2": 3, "CH": 2, "CH2COO": 1}
    assert not describe(Compound("nothing known")).assignments
