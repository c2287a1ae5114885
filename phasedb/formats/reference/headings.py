"""The headings of reference tables, in the spellings that people use."""

import re
import unicodedata
from dataclasses import fields
from typing import NamedTuple

from phasedb.formats.reference.quantities import CONSTANTS
from phasedb.records import Source
from phasedb.units import temperature_unit

SCHEMES = ("unifac", "unifac-lle", "unifac-dortmund", "unifac-nist", "fedors", "le-bas", "family")
PARENTS = {"unifac-2": "unifac", "unifac-dortmund-2": "unifac-dortmund"}  # whose groups these tables are for
SOURCE_FIELDS = tuple(field.name for field in fields(Source))
IDENTIFIERS = ("cas", "inchikey", "inchi", "smiles", "formula", "synonyms")
COEFFICIENTS = ("a", "b", "c", "d", "e", "f", "n", "t0")
MAX_COMPONENTS = 9
DIFFERENCE = re.compile(
    r"^\(?([^\W\d]+(?P<pair>12|21|ij|ji)) ?[-−–] ?[^\W\d]+(?P<like>11|22|ii|jj)\)?"
)  # g12 - g22

_PLAIN = {  # headings that take no unit
    "component": (
        "name compound substance chemical species fluid solvent molecule componentname compoundname chemicalname "
        "substancename speciesname commonname iupacname stoff substanz komponente nombre sustancia compuesto "
        "componente nom composé вещество"
    ),
    "cas": "casno casnumber casnum casn casrn casnr casid casregno casregistryno casregistrynumber casnummer",
    "inchikey": "stdinchikey standardinchikey",
    "inchi": "stdinchi standardinchi inchistring",
    "smiles": "canonicalsmiles isomericsmiles smilesstring smilescode",
    "formula": "molecularformula molformula chemicalformula chemformula empiricalformula sumformula hillformula",
    "synonyms": "synonym alias aliases othernames",
    "citation": "source reference ref",
    "licence": "license",
    **dict.fromkeys(("doi", "authors", "title", "journal", "year", "volume", "pages"), ""),
    "note": "notes comment comments remark remarks id index",
    "equation": "form antoineform equationform eq eqn eqno equationno equationnumber",
    "as_given": "",
    "log": "logarithm base logbase",
    "p_unit": "punits pressureunit pressureunits unitp",
    "t_unit": "tunits temperatureunit temperatureunits unitt",
    "parameter": "key param property constant",
    "unit": "units",
    "set": "parameterset setname",
    "model": "",
    "system": "mixture",
    "components": "pair",
    "scheme": "groupscheme",
    "group": "subgroup groupname subgroupname",
    "groups": "subgroups",
    "count": "nu occurrences",
    "number": "no subgroupnumber groupnumber",
    "main_group": "maingroupname",
    "group1": "m groupm groupi maingroup1 maingroupm maingroupi",
    "group2": "groupn groupj maingroup2 maingroupn maingroupj",
    "unifac": "unifacgroups originalunifac",
    "unifac-lle": "unifacllegroups",
    "unifac-dortmund": "dortmund modifiedunifac unifacdortmundgroups",
    "unifac-nist": "nistunifac unifacnistgroups",
    "unifac-2": "unifac2.0",
    "unifac-dortmund-2": "dortmund2 dortmund2.0 unifacdortmund2.0 modifiedunifac2.0",
    "fedors": "fedorsgroups",
    "le-bas": "lebasgroups",
    "family": "chemicalfamily",
}
_WITH_UNIT = {
    **{key: constant.spellings for key, constant in CONSTANTS.items()},
    "value": "",
    "std_error": "stderr standarderror",
    "r": "rk",
    "q": "qk",
    **{
        letter: f"antoine{letter} ant{letter} {letter}antoine" + f" c{number}" * (number <= 6)
        for number, letter in enumerate(COEFFICIENTS, 1)
    },
}
_RELATIVE_MASSES = ("mw", "mr", "molecularweight", "molwt", "molweight")  # which need no unit
_LIMITS = {"from": "t_min", "t1": "t_min", "to": "t_max", "t2": "t_max"}  # only with a unit of temperature
_GREEK = str.maketrans(
    {"α": "alpha", "β": "beta", "δ": "delta", "ω": "omega", "λ": "lambda", "η": "eta", "μ": "mu", "τ": "tau"}
)
_NUMBERED = re.compile(r"(.+)([1-9ijk])")
_INDEXED = re.compile(r"([a-z]+?)([1-9][1-9]|ij|ji|mn|nm)")
_MEASURED = re.compile(r"[xyw](?:\d|exp|$).*|p|pressure|psat|he|gamma\d?(?:inf)?|[er]x\d")


class ReferenceHeading(NamedTuple):
    label: str  # as written
    key: str | None  # None where it is none of ours
    unit: str = ""


def squashed(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).lower().translate(_GREEK))


def _index(table: dict[str, str]) -> dict[str, str]:
    return {squashed(spelling): key for key, others in table.items() for spelling in (key, *others.split())}


_PLAIN_KEYS, _UNIT_KEYS = _index(_PLAIN), _index(_WITH_UNIT)
_SI_IN_KEY = {key: constant.unit_in_key for key, constant in CONSTANTS.items()}


def splits(label: str) -> list[tuple[str, str]]:
    """Each way to read a heading as a name and a unit, the longest name first."""
    label = label[:120]
    cuts = [len(label), *(match.start() for match in reversed([*re.finditer(r"[/(\[,_ ]", label)]))]
    found = [(label[:cut], re.sub(r"^[/,_ ]*(?:in )?", "", label[cut:]).strip()) for cut in cuts]
    return [(name, "" if squashed(unit) in ("", "1") else unit) for name, unit in found if name]


def heading(label: str) -> ReferenceHeading:
    for name, unit in splits(label):
        word = squashed(name)
        if not unit and word in _PLAIN_KEYS:
            return ReferenceHeading(label, _PLAIN_KEYS[word])
        if not unit and (numbered := _NUMBERED.fullmatch(word)):
            of = "component" if numbered[1] == "comp" else _PLAIN_KEYS.get(numbered[1])
            if of in ("component", *IDENTIFIERS):
                return ReferenceHeading(label, f"{of}{numbered[2].translate(str.maketrans('ijk', '123'))}")
        if label in ("i", "j"):
            return ReferenceHeading(label, "component1" if label == "i" else "component2")
        if word in _LIMITS and temperature_unit(unit):
            return ReferenceHeading(label, _LIMITS[word], unit)
        if word in _RELATIVE_MASSES:
            return ReferenceHeading(label, "molar_mass_kg_mol", unit or "g/mol")
        if (key := _UNIT_KEYS.get(word)) and not (key == "omega" and unit):  # omega_ac is a parameter
            return ReferenceHeading(label, key, unit or (_SI_IN_KEY.get(key, "") if word == squashed(key) else ""))
        if word == "volume":
            return ReferenceHeading(label, "molar_volume", unit)
        if _INDEXED.fullmatch(word):
            break
    return ReferenceHeading(label, None)


def indexed(label: str) -> tuple[str, str, str] | None:
    """The name, two digits and unit of a heading such as "b12/K" or "alpha_ij"."""
    for name, unit in splits(DIFFERENCE.sub(r"\1", label)):
        if match := _INDEXED.fullmatch(squashed(name)):
            return match[1], match[2].translate(str.maketrans("ijmn", "1212")), unit
    return None


def is_temperature(label: str) -> bool:
    return heading(label).key is None and any(squashed(name) in ("t", "temperature") for name, _ in splits(label))


def is_measured(label: str) -> bool:
    """Whether it heads a measured pressure or composition, which no reference table has."""
    return heading(label).key is None and any(_MEASURED.fullmatch(squashed(name)) for name, _ in splits(label))
