"""Encodings, damage and limits. All values are synthetic."""

import pickle
import random
import re

import numpy as np
import pytest

from phasedb.errors import FileError
from phasedb.formats.thermoml import read_thermoml, reader, write_thermoml
from tests.formats.synthetic_thermoml import (
    BUBBLE_P,
    ETHANOL,
    L1,
    L2,
    SALT,
    WATER,
    T,
    block,
    column,
    document,
    pressures,
    vapours,
    w,
    x,
)

TEXT = document(
    pressures([(0.1, 25), (0.3, 31)], expanded=0.2),
    vapours([(0.1, 0.45), (0.3, 0.58)], expanded=0.01),
    block(
        [SALT, ETHANOL, WATER],
        [T, column("Molality, mol/kg", SALT, solvent=(ETHANOL, WATER)), w(ETHANOL)],
        [BUBBLE_P],
        [(330, 1, 0.2, 25), (331, 2, 0.3, 26), (332, 2, 0.4, 27)],
    ),
    block([ETHANOL, WATER], [T], [w(WATER, L1), x(WATER, L2)], [(300, 0.1, 0.9)], phases=(L1, L2), expanded=0.1),
).replace("ethanol", "éthanol")


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("cp1252"),
        TEXT.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        TEXT.replace("UTF-8", "UTF-16").encode(),
        ("\r\n" + TEXT.replace("\n", "\r\n")).encode(),
        re.sub(r' xmlns="[^"]*"', "", TEXT).encode(),
        re.sub(r"<(/?)(?=\w)", r"<\1t:", TEXT).replace("xmlns=", "xmlns:t=").encode(),
    ],
    ids=range(9),
)
def test_other_spellings_of_a_file_read_alike(data):
    dataset = read_thermoml(data, "a.xml").datasets[0]
    assert (dataset.compounds[0].name, dataset.points.y[1, 0]) == ("éthanol", 0.58)


def test_without_a_doi_datasets_are_named_after_the_file():
    data = re.sub("<sDOI>.*</sDOI>", "", TEXT).encode()
    assert read_thermoml(data, "data.zip/runs/march.xml").datasets[0].name == "march#1"


@pytest.mark.parametrize(
    ("text", "row", "words"),
    [
        ("\n".join(TEXT.splitlines()[:12]), 12, "cut off"),
        ("", 1, "not well-formed"),
        ('<?xml version="1.0"?>\n<html/>', 2, "not ThermoML"),
        (TEXT.replace("UTF-8", "no-such-code"), 1, "save it as UTF-8"),
    ],
    ids=range(4),
)
def test_damaged_and_foreign_files_are_refused_with_the_row(text, row, words):
    with pytest.raises(FileError, match=words) as refusal:
        read_thermoml(text.encode(), "a.xml")
    assert refusal.value.row == row


def test_entities_are_neither_expanded_nor_fetched(tmp_path):
    outside = tmp_path / "outside.txt"
    outside.write_text("from outside")
    nested = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(9))
    for declarations in (
        f'<!ENTITY e9 SYSTEM "{outside.as_uri()}">',
        f'<!ENTITY e0 "ha">{nested}',
        '<!ENTITY e9 "a">',
    ):
        text = TEXT.replace("<DataReport", f"<!DOCTYPE DataReport [{declarations}]><DataReport")
        with pytest.raises(FileError, match="entity") as refusal:
            read_thermoml(text.replace("Synthetic data", "&e9;").encode(), "a.xml")
        assert "from outside" not in str(refusal.value)


def test_too_many_points_are_refused(monkeypatch):
    monkeypatch.setattr(reader, "MAX_ROWS", 7)
    with pytest.raises(FileError, match="limit of 7 points"):
        read_thermoml(TEXT.encode(), "a.xml")


def mutated(text, rng):
    """With a few texts replaced, elements dropped or doubled, or bytes changed."""
    leaves = list(re.finditer(r"<(\w+)>([^<]*)</\1>", text))
    odd = ["", "0", "1", "2", "-1", "1e308", "1e-320", "inf", "x", "9" * 400, "Crystal", "Gas"]
    for leaf in sorted(rng.sample(leaves, rng.randint(1, 4)), key=lambda leaf: -leaf.start()):
        like = rng.choice([other[2] for other in leaves if other[1] == leaf[1]])
        texts = [rng.choice(odd), rng.choice(odd), like, rng.choice(leaves)[2]]
        changed = rng.choice(["", leaf[0] * 2, *(f"<{leaf[1]}>{new}</{leaf[1]}>" for new in texts)])
        text = text[: leaf.start()] + changed + text[leaf.end() :]
    data = bytearray(text.encode())
    if rng.random() < 0.1:
        data[rng.randrange(len(data))] = rng.randrange(256)
    return bytes(data)


def assert_sound(contents):
    assert all(bool(block.datasets) != bool(block.skipped) for block in contents.blocks)
    for dataset in pickle.loads(pickle.dumps(contents)).datasets:
        points = dataset.points
        assert not any(((values <= 0) | np.isinf(values)).any() for values in (points.t, points.p))
        for fractions in (points.x, points.y, points.x_i, points.x_ii):
            assert not ((fractions < 0) | (fractions > 1)).any()
            assert (np.nansum(fractions, axis=1) <= 1.00201).all()
        assert not any(((values < 0) | np.isinf(values)).any() for values in points.uncertainties.values())


@pytest.mark.filterwarnings("error")
def test_mutated_files_give_sound_contents_or_a_refusal():
    rng = random.Random(1)
    exported = write_thermoml(read_thermoml(TEXT.encode(), "a.xml").datasets).decode()
    read = 0
    for text in [TEXT, exported] * 150:
        try:
            assert_sound(read_thermoml(mutated(text, rng), "a.xml"))
            read += 1
        except FileError:
            pass
    assert 200 < read < 300
