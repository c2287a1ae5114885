import subprocess
import sys

import pytest
from scipy import constants

from phasedb import units
from phasedb.errors import PhaseDBError
from phasedb.physics import R


@pytest.mark.parametrize(
    "text",
    ["333.15K", "60C", "60 °C", "60ºC", "60℃", "60 deg. C", "60 degrees Celsius", "60,0 °С", "140F", "599.67R"],
)
def test_one_temperature_is_one_float(text):
    assert units.temperature(text) == 333.15


@pytest.mark.parametrize(
    ("unit", "pascals"),
    [
        ("Pa", 1),
        ("hPa", constants.hecto),
        ("KPA", constants.kilo),
        ("MPa", constants.mega),
        ("bar", constants.bar),
        ("mbar", constants.bar / 1000),
        ("atm", constants.atm),
        ("mm Hg", constants.mmHg),
        ("мм рт. ст.", constants.mmHg),
        ("inHg", constants.mmHg * constants.inch * 1000),
        ("Torr", constants.torr),
        ("psia", constants.psi),
        ("kgf/cm²", constants.kgf * 1e4),
    ],
)
def test_pressure_factors(unit, pascals):
    assert units.pressure(f"2.5 {unit}") == pytest.approx(2.5 * pascals, rel=1e-15)


def test_conversion_adds_no_noise():
    assert units.pressure("11.11kPa") == 11110.0
    assert units.pressure("760mmHg") == units.pressure("1.01325bar") == 101325.0
    assert units.temperature("−175C") == 98.15
    assert units.temperature_unit("°F").interval(0.9) == 0.5


@pytest.mark.parametrize("text", ["60", "", "K", "0K", "-300C", "nanK", "infK", "1e999K", "60 bar", "1.2.3K"])
def test_bad_temperatures_get_an_example(text):
    with pytest.raises(PhaseDBError, match="60C"):
        units.temperature(text)


@pytest.mark.parametrize("text", ["1", "0Pa", "-1bar", "2barg", "15psig", "1mPa", "101,325Pa"])
def test_bad_or_ambiguous_pressures_get_an_example(text):
    with pytest.raises(PhaseDBError, match="1atm"):
        units.pressure(text)


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("0.3", "", 0.3),
        ("-29.2", "K", -29.2),
        ("-29.2K", "K", -29.2),
        ("-57.96cal/mol", "K", -57.96 * constants.calorie / R),
        ("1.5 kJ/mol", "K", 1500 / R),
        ("100K", "J/mol", 100 * R),
        ("1kcal/mol", "J/mol", 1000 * constants.calorie),
        ("0.01 1/K", "1/K", 0.01),
    ],
)
def test_parameter_values(text, unit, expected):
    assert units.parameter_value(text, unit) == pytest.approx(expected, rel=1e-15)


@pytest.mark.parametrize(
    ("text", "unit"), [("0.3K", ""), ("20C", "K"), ("nan", "K"), ("1e999", "K"), ("1,250", "K")]
)
def test_bad_parameter_values(text, unit):
    with pytest.raises(PhaseDBError):
        units.parameter_value(text, unit)


def test_units_and_rows_are_cheap_to_import():
    code = (
        "import sys, phasedb.units, phasedb.formats.rows; print({'numpy', 'scipy', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
