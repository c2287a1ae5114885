import math
from pathlib import Path

import pytest

from phasedb.chemistry import chemsep, describe, identify
from phasedb.chemistry.properties import measured_cohesion
from phasedb.formats.grid import read_grids
from phasedb.formats.reference import read_reference, recognises, write_parameters
from phasedb.records import PRIORITY_PINNED, Compound

SEED = Path(__file__).parents[2] / "seed"


def grid_of(path):
    return read_grids(path.read_bytes(), str(path))[0]


@pytest.fixture(scope="module")
def files():
    return [read_reference(grid) for grid in map(grid_of, sorted(SEED.rglob("*.csv"))) if recognises(grid)]


@pytest.fixture(scope="module")
def sets(files):
    return {found.name: found for contents in files for found in contents.parameter_sets}


@pytest.fixture(scope="module")
def defined(files):
    return {(group.scheme, group.name): group for contents in files for group in contents.groups}


def total(defined, name, scheme, field):
    (counts,) = (a.counts for a in describe(identify(name)).assignments if a.scheme == scheme)
    return sum(n * getattr(defined[scheme, group], field) for group, n in counts.items())


def values(found):
    names = lambda compounds: tuple(compound.name for compound in compounds)  # noqa: E731
    return {(value.name, names(value.compounds), names(value.system)): value.value for value in found.values}


def test_measurements_are_cited_and_left_to_the_dataset_reader():
    grids = list(map(grid_of, SEED.glob("measurements/*.csv")))
    assert len(grids) == 17
    assert all(any(line.text.startswith("source: ") for line in grid.comments) for grid in grids)
    assert not any(map(recognises, grids))


def test_sets_read_cleanly_and_survive_an_export(files, sets):
    assert not any(contents.warnings or contents.compounds for contents in files)
    assert len(sets) == 6
    for found in sets.values():
        assert found.priority == 60
        assert all(identify(c.name).name == c.name for value in found.values for c in value.compounds)
        (grid,) = read_grids(write_parameters(found).encode(), "exported.csv")
        assert read_reference(grid).parameter_sets == [found]


def test_the_groups_give_shimoyamas_table_1(sets, defined):
    pins = sets["shimoyama-2007"].pinned_constants
    assert {pin.priority for pin in pins} == {PRIORITY_PINNED}
    printed = {(pin.compound.name, pin.property): pin.value for pin in pins}
    for name in "hexane", "octane", "benzene", "toluene", "cyclohexane":
        v25, energy = (total(defined, name, "fedors", field) for field in ("volume", "energy"))
        assert v25 == pytest.approx(printed[name, "v25_m3_mol"])
        assert total(defined, name, "le-bas", "volume") == pytest.approx(printed[name, "vb_m3_mol"])
        assert math.sqrt(energy / v25) == pytest.approx(printed[name, "delta25_sqrt_pa"], abs=15)


def test_shimoyamas_antoine_constants_boil_at_his_boiling_points(sets):
    found = sets["shimoyama-2007"]
    tb = {pin.compound: pin.value for pin in found.pinned_constants if pin.property == "tb_k"}
    assert len(found.pinned_correlations) == 5
    for pin in found.pinned_correlations:
        a, b, c = pin.coefficients
        assert b / (a - math.log(101325)) - c == pytest.approx(tb[pin.compound], abs=0.15)


def test_derived_groups_are_defined_and_give_real_volumes(defined):
    errors = []
    for cas in chemsep.compounds():
        contents = describe(Compound(cas, cas))
        stored = measured_cohesion(cas)
        for assignment in contents.assignments:
            if name := {"fedors": "v25_m3_mol", "le-bas": "vb_m3_mol"}.get(assignment.scheme):
                volume = sum(
                    n * defined[assignment.scheme, group].volume for group, n in assignment.counts.items()
                )
                errors += [abs(volume / stored[name] - 1)] if name in stored else []
    assert len(errors) > 550
    assert sorted(errors)[len(errors) * 9 // 10] < 0.1


def test_values_that_do_not_transfer_keep_their_system(sets):
    ternary = ("heptane", "methanol", "benzene")
    nishimura, higashiuchi = values(sets["nishimura-1985"]), values(sets["higashiuchi-1990"])
    assert (nishimura["beta", (), ternary], nishimura["r", ("benzene", "heptane"), ternary]) == (0.60, 8.452)
    assert (higashiuchi["d", (), ternary], higashiuchi["r", ("heptane", "benzene"), ()]) == (0.2650, 1033.7)
    assert higashiuchi["r", ("heptane", "benzene"), ("heptane", "acetonitrile", "benzene")] == 1287.8
    assert values(sets["kobuchi-2014-table-3"])["c", (), ()] == 1.5
