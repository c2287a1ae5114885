"""What is written imports back. All values are synthetic."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from numpy.testing import assert_allclose

from phasedb.errors import FileError, PhaseDBError
from phasedb.formats.thermoml import read_thermoml, write_thermoml
from phasedb.measurements import Measurements
from phasedb.quantities import COMPOSITIONS, SCALARS
from phasedb.records import Compound, Dataset, Source
from tests.outside import outside_file

NAN = np.nan
SOURCE = Source("Synthetic data")
OTHER = Source(
    "Nobody (2000) <?>", "10.0000/synthetic", "CC0", "Nobody, A.; Else, B.", "Title", "J", 2000, "1", "2-3"
)
COMPOUNDS = (
    Compound("water", "7732-18-5", "XLYOFNOQVPJJNP-UHFFFAOYSA-N", "InChI=1S/H2O/h1H2", "O", "H2O", ("oxidane",)),
    Compound("ethanol", cas="64-17-5"),
    Compound("α & <β>"),
    Compound("hexane"),
)


def dataset(name, kind, c, source=SOURCE, **values):
    return Dataset(name, kind, COMPOUNDS[:c], Measurements.of(2, c, **values), source)


X, Y = [[0.1, 0.9], [1, 0]], [[0.3, 0.7], [NAN, NAN]]
DATASETS = [
    dataset("isotherm", "vle", 2, t=300, p=[1234.5, 2e7], x=X, y=Y, uncertainties={"t": 0.1, "p": 7, "x": 0.01}),
    dataset(
        "isobar", "vle", 2, OTHER, t=[350, 360], p=101325, x=X, y=Y, uncertainties={"y": [[0.1, 0.2], [NAN] * 2]}
    ),
    dataset("dew", "vle", 2, t=300, p=[1e4, 2e4], y=X),
    dataset("x-y ?>", "vle", 2, x=X, y=Y),
    dataset("four", "vle", 4, t=300, p=1e5, x=[0.1, 0.2, 0.3, 0.4], y=[0.5, NAN, NAN, 0.1]),
    dataset("trace", "vle", 2, t=300, p=1e5, x=[1 - 1.234567e-13, 1.234567e-13]),
    dataset("ties", "lle", 3, t=300, x_i=[0.8, 0.1, 0.099], x_ii=[[0.1, 0.2, 0.7], [NAN] * 3]),
    dataset("lone liquid", "lle", 2, t=[300, 310], p=1e5, x_ii=[0.7, 0.3]),
    dataset("three phases", "lle", 2, t=300, p=1e4, x_i=[0.9, 0.1], x_ii=[0.2, 0.8], y=[0.5, 0.5]),
    dataset("pure", "psat", 1, t=[300, 310], p=[3500, 6200]),
    dataset("heat", "he", 2, t=300, x=X, he=[-123.4, 0], uncertainties={"he": 1.5}),
    dataset("limit", "gamma_inf", 3, t=[300, 310], x=[0, 0.25, 0.75], gamma_inf=[3, 4e7]),
    replace(dataset("azeo", "azeotrope", 2, t=[351, NAN], p=[1e5, 5e4], x=[0.1, 0.9]), method="by x = y"),
]


def assert_imports_back(datasets):
    contents = read_thermoml(write_thermoml(datasets), "export.xml")
    assert not contents.warnings
    for written, read in zip(datasets, contents.datasets, strict=True):
        assert replace(read, points=written.points) == written
        for name in SCALARS + COMPOSITIONS:
            assert_allclose(getattr(read.points, name), getattr(written.points, name), rtol=1e-12)
            assert_allclose(read.points.uncertainty(name), written.points.uncertainty(name), rtol=1e-12)


def test_every_kind_imports_back_with_its_own_name_and_source():
    assert_imports_back(DATASETS)


@given(st.lists(st.tuples(st.floats(1, 2000), st.floats(1e-9, 1e9), st.floats(0, 1), st.floats(0, 1)), min_size=1))
def test_any_values_import_back(rows):
    T, P, x1, y1 = np.array(rows).T
    points = Measurements.of(len(rows), 2, t=T, p=P, x=np.c_[x1, 1 - x1], y=np.c_[y1, 1 - y1])
    assert_imports_back([replace(DATASETS[0], points=points)])


def test_other_programs_find_the_source_without_the_instructions():
    def stripped(datasets):
        return re.sub(rb"<\?phasedb.*\?>", b"", write_thermoml(datasets))

    assert read_thermoml(stripped(DATASETS[1:2]), "a.xml").datasets[0].source.doi == OTHER.doi
    several = stripped(DATASETS[:2])
    assert b"<sDOI>" not in several
    assert b"doi:10.0000/synthetic</sContributor>" in several


def test_what_thermoml_cannot_hold_is_refused():
    with pytest.raises(PhaseDBError, match="no place for he"):
        write_thermoml([dataset("a", "vle", 2, t=300, p=1e5, x=X, he=1)])
    with pytest.raises(PhaseDBError, match="in every point"):
        write_thermoml([dataset("a", "he", 2, t=300, x=X, he=[1, NAN])])


def test_two_datasets_of_one_name_are_refused():
    with pytest.raises(FileError, match="one name"):
        read_thermoml(write_thermoml(DATASETS[:1] * 2), "a.xml")


@pytest.mark.parametrize("datasets", [DATASETS, DATASETS[:1], DATASETS[1:2], []], ids=range(4))
def test_the_schema_accepts_it(datasets):
    schema = outside_file("ThermoML.xsd")
    etree.XMLSchema(etree.parse(schema)).assertValid(etree.fromstring(write_thermoml(datasets)))
