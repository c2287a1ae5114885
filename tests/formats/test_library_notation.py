import pytest

from phasedb.chemistry import describe, identify, structure
from phasedb.chemistry.structure import compound_written, identified
from phasedb.errors import UnknownName
from phasedb.records import Compound

ETHANOL = "InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3"


@pytest.mark.parametrize(
    "text", ["smiles:CCO", " SMILES: OCC ", "smiles:[H]OC[CH3:1]", ETHANOL, ETHANOL.replace("1S", "1")]
)
def test_any_writing_of_a_structure_gives_one_compound(text):
    assert compound_written(text) == Compound(
        "smiles:CCO", None, identify("ethanol").inchikey, ETHANOL, "CCO", "C2H6O"
    )


@pytest.mark.parametrize(
    ("name", "smiles"),
    {
        "acetamide": "CC(N)=O",
        "urea": "NC(N)=O",
        "2-aminopyridine": "Nc1ccccn1",
        "cis-2-butene": r"C/C=C\C",
        "heavy water": "[2H]O[2H]",
        "hydrogen chloride": "Cl",
        "sodium chloride": "[Cl-].[Na+]",
        "ammonium chloride": "[Cl-].[NH4+]",
    }.items(),
)
def test_both_notations_give_the_identifiers_of_the_catalogue(name, smiles):
    known = identify(name)
    expected = Compound(f"smiles:{smiles}", None, known.inchikey, known.inchi, smiles, known.formula)
    assert compound_written(f"smiles:{smiles}") == compound_written(known.inchi) == expected


@pytest.mark.parametrize(
    "smiles", ["CCCC[n+]1ccn(C)c1.F[B-](F)(F)F", "OCC[NH3+].CC(=O)[O-]", "C[N+](C)(C)CC(=O)O.[Cl-]"]
)
def test_a_salt_is_one_ionic_compound_though_its_inchi_may_hide_the_charges(smiles):
    salt = compound_written(f"smiles:{smiles}")
    assert compound_written(salt.inchi).inchikey == salt.inchikey
    groups = structure.derived_groups(salt)
    ions = groups.pop("environments")
    assert groups == {"family": {"ionic": 1}} and ions["+"] == ions["-"] == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("CCO", "starts with neither"),
        ("smiles:", "empty"),
        ("smiles:C(C", "not valid SMILES"),
        ("smiles:CC(C)(C)(C)C", "atom 2, C, exceeds its valence"),
        ("smiles:c1ccnc1", "no aromatic ring"),
        ("smiles:*CC*", "wildcard"),
        ("smiles:C~C", "wildcard"),
        ("smiles:CC O", "follows a space"),
        ("smiles:CC\N{CYRILLIC CAPITAL LETTER O}", "the character"),  # RDKit reads ethane
        ("smiles:CC(=O)[O-]", "net charge of -1"),
        ("smiles:CCO.O", "mixture"),
        ("smiles:[Na+].[Cl-].CCO", "mixture"),
        ("InChI=1S/C2H6O.H2O/c1-2-3;/h3H,2H2,1H3;1H2", "mixture"),
        ("InChI=1S/", "not valid InChI"),
        ("InChI=1S/C2H6O/c1-2-3", "incomplete"),  # RDKit reads C2O
        ("InChI=1S/C4H10O/c1-3-4(2)5/h4-5H,3H2,1-2H3/t4-", "stereochemistry"),
        pytest.param("smiles:" + "C" * 301, "limit is 300 atoms", id="long"),
        pytest.param("smiles:c1cc2ccc1" + "c1ccc(cc1)" * 35 + "c1ccc2cc1", "16 rings", id="ring of rings"),
        ("InChI=1S/30000CH4/h30000*1H4", "limit"),
    ],
)
def test_what_is_no_structure_is_refused_with_the_cause_and_no_log(text, cause, capfd):
    with pytest.raises(UnknownName, match=cause):
        compound_written(text)
    assert capfd.readouterr() == ("", "")


def test_stated_identifiers_stay():
    stated = Compound("mine", cas="1-11-1", smiles="OCC", formula="C2H5OH")
    assert identified(stated) == Compound("mine", "1-11-1", identify("ethanol").inchikey, ETHANOL, "OCC", "C2H5OH")
    assert identified(Compound("mine")) == Compound("mine")
    with pytest.raises(UnknownName, match="not valid SMILES"):
        identified(Compound("mine", smiles="C("))


def test_a_structure_finds_its_entry_or_gets_its_other_identifiers():
    assert describe(Compound("mine", smiles="OCC")).compounds[0].cas == "64-17-5"
    polymer = describe(Compound("PEG", cas="25322-68-3", smiles="OCCOCCO")).compounds[0]
    assert (polymer.name, polymer.inchikey) == ("PEG", None)
    unlisted = compound_written("smiles:CCCCCCCCCCCC(Br)CC(C)COCCC#N")
    contents = describe(Compound(unlisted.name, inchi=unlisted.inchi))
    assert contents.compounds == [unlisted]
    assert {each.scheme for each in contents.assignments} >= {"unifac", "unifac-dortmund", "fedors", "family"}


def test_an_inchi_that_cannot_be_read_is_kept_without_groups(capfd):
    odd = Compound("synthetic", inchi="InChI=1S/C2H8O/c1-2-3/h3H,2H2,1H3", formula="C2H8O")
    contents = describe(odd)
    assert (contents.compounds, contents.assignments) == ([odd], [])
    assert capfd.readouterr() == ("", "")


def test_stored_groups_stay_when_other_ones_would_be_derived(db, tmp_path, monkeypatch):
    (file := tmp_path / "own.csv").write_text("name,smiles\nour solvent,CCCCCCCCCCCC(Br)CC(C)COCCC#N\n")
    query = "SELECT * FROM group_assignments JOIN group_counts ON id = assignment_id ORDER BY id, group_name"
    standard = db.sql(query).rows
    db.import_files([file])
    stored = db.sql(query).rows
    assert len(stored) > len(standard)
    monkeypatch.setattr(structure, "derived_groups", lambda *_, **__: {"unifac": {"CH3": 2}})
    file.write_text(file.read_text() + "our other name,N#CCCOCC(C)CC(Br)CCCCCCCCCCC\n")
    db.import_files([file], replace=True, strict=False)
    assert db.sql(query).rows == stored
