"""The headings of reference tables, in the spellings that people use."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import fields
from typing import NamedTuple

from phasedb.records import Source

SCHEMES = ("unifac", "unifac-lle", "unifac-dortmund", "fedors", "le-bas", "family")
SOURCE_FIELDS = tuple(field.name for field in fields(Source))
IDENTIFIERS = ("cas", "inchikey", "inchi", "smiles", "formula", "synonyms")
COEFFICIENTS = ("a", "b", "c", "d", "e", "f", "n", "t0")
MAX_COMPONENTS = 9
DIFFERENCE = re.compile(
    r"^\(?([^\W\d]+(?P<pair>12|21|ij|ji)) ?[-−–] ?[^\W\d]+(?P<like>11|22|ii|jj)\)?"
)  # g12 - g22

_PLAIN = {  # headings that take no unit
    "component": "name compound substance chemical species fluid componentname compoundname chemicalname",
    "cas": "casno casnumber casrn casnr casregistrynumber",
    "inchikey": "",
    "inchi": "",
    "smiles": "canonicalsmiles",
    "formula": "molecularformula",
    "synonyms": "synonym alias aliases othernames",
    "citation": "source reference ref",
    "licence": "license",
    **dict.fromkeys(("doi", "authors", "title", "journal", "year", "volume", "pages"), ""),
    "note": "notes comment comments remark remarks id index",
    "equation": "form antoineform equationform eq",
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
    "fedors": "fedorsgroups",
    "le-bas": "lebasgroups",
    "family": "chemicalfamily",
}
_WITH_UNIT = {
    "molar_mass_kg_mol": "molarmass m mw molecularweight molwt molweight",
    "tc_k": "tc tcrit criticaltemperature",
    "pc_pa": "pc pcrit criticalpressure",
    "vc_m3_mol": "vc vcrit criticalvolume",
    "omega": "acentricfactor acentric w",
    "tb_k": "tb tboil nbp boilingpoint normalboilingpoint",
    "z_rackett": "zra rackettz rackett",
    "dipole_c_m": "dipole dipolemoment mu",
    "gyration_radius_m": "gyrationradius radiusofgyration rg",
    "eta": "associationparameter",
    "uniquac_r": "runiquac",
    "uniquac_q": "quniquac",
    "v25_m3_mol": "v25 molarvolume25",
    "vb_m3_mol": "vb",
    "delta25_sqrt_pa": "delta25 delta solubilityparameter",
    "t_min": "tlow tlower",
    "t_max": "thigh tupper",
    "value": "",
    "std_error": "stderr standarderror",
    "energy": "",
    "molar_volume": "v",
    "r": "rk",
    "q": "qk",
    **{letter: f"antoine{letter}" for letter in COEFFICIENTS},
}
_GREEK = str.maketrans(
    {"α": "alpha", "β": "beta", "δ": "delta", "ω": "omega", "λ": "lambda", "η": "eta", "μ": "mu", "τ": "tau"}
)
_NUMBERED = re.compile(r"(?:component|compound|comp|name|species|substance|cas)([1-9ijk])")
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
_SI_IN_KEY = {"molar_mass_kg_mol": "kg/mol", "tc_k": "K", "pc_pa": "Pa", "tb_k": "K", "dipole_c_m": "C m"}
_SI_IN_KEY |= dict.fromkeys(("vc_m3_mol", "v25_m3_mol", "vb_m3_mol"), "m3/mol")
_SI_IN_KEY |= {"gyration_radius_m": "m", "delta25_sqrt_pa": "Pa^0.5"}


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
            prefix = "cas" if word.startswith("cas") else "component"
            return ReferenceHeading(label, prefix + numbered[1].translate(str.maketrans("ijk", "123")))
        if label in ("i", "j"):
            return ReferenceHeading(label, "component1" if label == "i" else "component2")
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
