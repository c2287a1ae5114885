"""Units as people write them, converted in decimal arithmetic so that 60 C is the same float as 333.15 K."""

import math
import re
import unicodedata
from collections.abc import Callable
from decimal import Context, Decimal
from typing import NamedTuple

from phasedb.errors import PhaseDBError
from phasedb.physics import R

_EXACT = Context(prec=50, traps=[])
_GAS_CONSTANT = Decimal(repr(R))
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,4})?)\s*(.*)", re.ASCII | re.DOTALL)


class Unit(NamedTuple):
    """The SI value is (value + offset) * factor."""

    name: str
    factor: Decimal
    offset: Decimal = Decimal(0)

    def to_si(self, value: Decimal | float) -> float:
        return self.interval(_EXACT.add(_decimal(value), self.offset) if self.offset else value)

    def interval(self, value: Decimal | float) -> float:
        """A difference or an uncertainty in SI: the offset plays no part."""
        return float(_EXACT.multiply(_decimal(value), self.factor))


def _decimal(value: Decimal | float) -> Decimal:
    return value if isinstance(value, Decimal) else Decimal(str(value))


def _spelling(text: str) -> str:
    """The letters and digits that tell one unit from another."""
    text = unicodedata.normalize("NFKC", re.sub("[º˚ᵒ⁰]", "°", text)).casefold().replace("−", "-")
    text = re.sub(r"^\W*(?:degrees?|degrés?|deg|grados?|graus?|grad|град(?:усы|\.)?)(?=.)", "", text)
    return re.sub(r"[\s°.·⋅∙•*^_()\[\]{}]", "", text)


def _table(*rows: tuple[str, str, str, str]) -> dict[str, Unit]:
    table: dict[str, Unit] = {}
    for name, factor, offset, others in rows:
        numerator, _, denominator = factor.partition("/")
        unit = Unit(name, _EXACT.divide(Decimal(numerator), Decimal(denominator or 1)), Decimal(offset))
        table |= {_spelling(spelling): unit for spelling in (name, *others.split())}
    return table


_TEMPERATURES = _table(
    ("K", "1", "0", "kelvin kelvins K90 К"),
    ("C", "1", "273.15", "celsius celcius centigrade oC С оС 0C 0С"),
    ("F", "5/9", "459.67", "fahrenheit oF"),
    ("R", "5/9", "0", "rankine"),
)
_PRESSURES = _table(
    ("Pa", "1", "0", "pascal pascals N/m2 Па"),
    ("hPa", "100", "0", "гПа"),
    ("kPa", "1e3", "0", "kilopascal kilopascals kPaa kPaabs kN/m2 кПа"),
    ("MPa", "1e6", "0", "megapascal megapascals MPaa MPaabs MN/m2 МПа"),
    ("GPa", "1e9", "0", ""),
    ("bar", "1e5", "0", "bars bara barabs бар"),
    ("mbar", "100", "0", "millibar mbara mbarabs мбар"),
    ("atm", "101325", "0", "atmosphere atmospheres атм"),
    ("mmHg", "101325/760", "0", "mmofHg ммртст"),
    ("cmHg", "101325/76", "0", ""),
    ("inHg", "2573655/760", "0", ""),
    ("Torr", "101325/760", "0", "торр"),
    ("psi", "4.4482216152605/0.00064516", "0", "psia lbf/in2 lb/in2"),
    ("kgf/cm2", "98066.5", "0", "kg/cm2 kp/cm2 кгс/см2"),
)
_ENERGIES = _table(
    ("J/mol", "1", "0", "Jmol-1 J/mole kJ/kmol kJkmol-1 Дж/моль"),
    ("kJ/mol", "1e3", "0", "kJmol-1 kJ/mole кДж/моль"),
    ("J/kmol", "1e-3", "0", "Jkmol-1"),
    ("cal/mol", "4.184", "0", "calmol-1 cal/mole kcal/kmol кал/моль"),
    ("kcal/mol", "4184", "0", "kcalmol-1 kcal/mole ккал/моль"),
)
_DENSITIES = _table(
    ("kg/m3", "1", "0", "kgm-3 kgm3 g/L gL-1 g/dm3 gdm-3 кг/м3"),
    ("g/cm3", "1e3", "0", "gcm-3 gcm3 g/mL gmL-1 gmL g/cc kg/L kgL-1 kg/dm3 kgdm-3 г/см3 г/мл"),
    ("lb/ft3", "0.45359237/0.028316846592", "0", "lbft-3"),
)


def temperature_unit(text: str) -> Unit | None:
    """K, C, F or R in any usual spelling ("°C", "deg. C", "[K]"); None for anything else."""
    return _TEMPERATURES.get(_spelling(text))


def pressure_unit(text: str) -> Unit | None:
    """A unit of absolute pressure. Gauge units are none, and neither is "mPa", a common slip for MPa."""
    return None if "mPa" in text else _PRESSURES.get(_spelling(text))


def energy_unit(text: str) -> Unit | None:
    """A unit of molar energy, with the thermochemical calorie."""
    return _ENERGIES.get(_spelling(text))


def density_unit(text: str) -> Unit | None:
    """A unit of mass per volume."""
    return _DENSITIES.get(_spelling(text))


def temperature(text: str) -> float:
    """A temperature such as "60C", in K."""
    return _positive(text, "temperature", temperature_unit, "333.15K, 60C or 140F")


def pressure(text: str) -> float:
    """A pressure such as "1atm", in Pa."""
    return _positive(text, "pressure", pressure_unit, "101.325kPa, 1atm, 1bar, 0.1MPa, 760mmHg or 14.7psi")


def parameter_value(text: str, unit: str) -> float:
    """A value in the declared `unit`. Molar energies convert into each other, and into K through R."""
    value, given = _split(text, "a number", "0.3 or -57.96cal/mol")
    if given and _spelling(given) != _spelling(unit):
        source, target = _joules_per_mole(given), _joules_per_mole(unit)
        if source is None or target is None:
            wanted = "K, J/mol, kJ/mol, cal/mol or kcal/mol" if target else unit or "no unit"
            raise PhaseDBError(f"{text!r} has the wrong unit: this parameter takes {wanted}")
        value = _EXACT.divide(_EXACT.multiply(value, source), target)
    if not math.isfinite(value):
        raise PhaseDBError(f"{text!r} is too large: give a finite number")
    return float(value)


def _joules_per_mole(unit: str) -> Decimal | None:
    if energy := energy_unit(unit):
        return energy.factor
    return _GAS_CONSTANT if _spelling(unit) == "k" else None


def _split(text: str, what: str, examples: str) -> tuple[Decimal, str]:
    # A comma before exactly three digits may separate thousands, so only the others are decimal marks.
    plain = re.sub(r"(?<=\d),(?=\d)(?!\d{3}(?!\d))|(?<=\b0),", ".", text.strip().replace("−", "-"))
    match = _QUANTITY.fullmatch(plain)
    if not match or re.match(r"(?!1/)[\d.,]", match[2]):
        raise PhaseDBError(f"{text!r} is not {what}. Write it like {examples}")
    return Decimal(match[1]), match[2]


def _positive(text: str, what: str, lookup: Callable[[str], Unit | None], examples: str) -> float:
    value, spelled = _split(text, f"a {what}", examples)
    unit = lookup(spelled)
    if unit is None:
        problem = f"an unknown unit, {spelled!r}" if spelled else "no unit"
        raise PhaseDBError(f"the {what} {text!r} has {problem}. Write it like {examples}")
    result = unit.to_si(value)
    if not 0 < result < math.inf:
        raise PhaseDBError(f"the {what} {text!r} is not finite and above absolute zero. Write it like {examples}")
    return result
