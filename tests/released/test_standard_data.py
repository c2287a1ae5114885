"""`upgrade` offers today's standard data to the database that the first release wrote."""

from dataclasses import replace

import pytest

import phasedb
from phasedb import chemistry
from phasedb.cli import setup
from phasedb.errors import MissingData
from phasedb.importing import offer
from phasedb.records import PRIORITY_LIBRARY, Compound, Constant, Contents, Correlation, Source
from tests.marks import on_sqlite
from tests.released.test_released import as_released  # noqa: F401

COMMAND = "phasedb upgrade --standard-data"
LATER = Source("synthetic: a later release")


@pytest.fixture
def location(as_released):  # noqa: F811
    return as_released


@pytest.fixture(autouse=True)
def few_compounds(monkeypatch):
    """The standard contents without ChemSep's 500 compounds and most of its pairs, which take seconds."""
    from phasedb.chemistry import unifac

    def contents():
        interactions = [each for each in unifac.interactions() if {each.m, each.n} <= {"CH2", "OH", "H2O"}]
        return Contents([Compound("argon", "7440-37-1")], groups=[*unifac.groups()], interactions=interactions)

    files = offer.seed_files
    monkeypatch.setattr(offer, "standard_contents", contents)
    monkeypatch.setattr(
        offer, "seed_files", lambda: (f for f in files() if "shimoyama" in f[0].file or "ethanol-w" in f[0].file)
    )


def test_the_offer_is_named_taken_once_and_displaces_nothing(cli, monkeypatch):
    told = cli("upgrade").err
    assert all(
        word in told
        for word in ("went from format 0001", "unifac-nist", "unifac-2", "learned-thermoml", "argon", COMMAND)
    )
    assert "ethanol-water" not in told  # which the lab has imported
    with phasedb.connect(cli.location) as db:
        with pytest.raises(MissingData, match=COMMAND):
            db.mixture(["ethanol", "water"], "learned")
        refused = db.compute("ethanol-water-101kPa", "unifac-2", workers=1)
        assert COMMAND in refused.failures().rows[0][-1]
        fresh = "SELECT id FROM jobs WHERE NOT stale AND status = 'done' AND requested_model = 'unifac'"
        own = "SELECT * FROM group_definitions WHERE scheme = 'unifac' AND name IN ('CH3', 'CH2', 'OH', 'H2O')"
        before = [sorted(db.sql(query).rows) for query in (fresh, own)]

        monkeypatch.setattr(setup, "_at_a_terminal", lambda: True)
        monkeypatch.setattr("typer.confirm", lambda *_, **__: True)
        assert "Standard data were added" in cli("upgrade").err

        assert all(before) and [sorted(db.sql(query).rows) for query in (fresh, own)] == before
        assert db.sql(f"SELECT id FROM jobs WHERE stale AND id = {refused.ids[0]}").rows
        assert (
            not db.compute("ethanol-water-101kPa", ["unifac-2", "unifac-nist", "learned"], workers=1)
            .failures()
            .rows
        )
        assert db.sql("SELECT priority FROM parameter_sets WHERE name = 'shimoyama-2007'").rows == [
            (PRIORITY_LIBRARY,)
        ]
        with pytest.raises(MissingData) as refusal:
            db.mixture(["argon", "water"], "unifac-2")
        assert "upgrade" not in str(refusal.value)

        state = "SELECT revision, (SELECT count(*) FROM imports) FROM phasedb_state"
        taken = db.sql(state).rows
        assert "has all the standard data" in cli("upgrade", "--standard-data").err
        assert db.sql(state).rows == taken


@on_sqlite
def test_later_values_replace_the_libraries_and_never_the_labs(location, monkeypatch, tmp_path):
    phasedb.upgrade(location, standard_data="skip")
    (file := tmp_path / "own.csv").write_text("component,Tc/K\nethanol,515\n")

    def describe(compound):
        later = [Constant(compound, "tc_k", 600.0, LATER, PRIORITY_LIBRARY)] * (
            compound.name in ("ethanol", "water")
        )
        curve = Correlation(compound, "antoine", (21.0, 3000.0, -50.0), 280, 400, LATER, PRIORITY_LIBRARY)
        return replace(chemistry.describe(compound), constants=later, correlations=[curve])

    with phasedb.connect(location) as db:
        db.import_files(file)
        with db._store.write() as connection:  # as if its fit had only filled a gap
            connection.exec_driver_sql(
                "UPDATE vapor_pressures SET priority = priority / 10 "
                "WHERE component_id = (SELECT id FROM components WHERE name = 'ethanol')"
            )
        curves = "SELECT component_id FROM vapor_pressures WHERE "
        own = db.sql(curves + "id IN (SELECT vapor_pressure_id FROM fitted_vapor_pressures)").rows
        monkeypatch.setattr(offer, "describe", describe)
        assert "jobs have become stale" in phasedb.upgrade(location, standard_data="add")
        constants = db.sql("SELECT name, tc_k FROM v_components WHERE name IN ('ethanol', 'water')").rows
        assert dict(constants) == {"ethanol": 515, "water": 600}
        replaced = db.sql(curves + "c2 = 3000").rows
        assert own and replaced and not set(own) & set(replaced)
