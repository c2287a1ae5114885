"""What a new database starts with."""

from collections.abc import Iterable

from phasedb.chemistry import chemsep, unifac
from phasedb.chemistry.catalogue import catalogue
from phasedb.chemistry.description import describe
from phasedb.chemistry.naming import compound_of
from phasedb.chemistry.tables import shipped_json, source
from phasedb.chemistry.uniquac_sizes import uniquac_sizes
from phasedb.records import PRIORITY_LIBRARY, Compound, Contents, ParameterSet, ParameterValue

# From thermo's keys to our parameters.
_MODELS = {
    "nrtl": {"bij": "b", "alphaij": "alpha"},
    "uniquac": {"bij": "b"},
    "wilson": {"aij": "a", "bij": "b"},
    "pr": {"kij": "l"},
}
_SYMMETRIC = ("alpha", "l")
MAX_ALPHA = 1  # the two NRTL pairs above it look like slips in the file
# The files give N-methylpyrrolidone the CAS number of N-methylpyrrolidine.
_MISNUMBERED = {"120-94-5": "872-50-4"}
# UNIQUAC's acetaldehyde + water deviates strongly, and the other way than Wilson's pair and the measurements do.
_WRONG = {("uniquac", frozenset({"75-07-0", "7732-18-5"}))}


def _pair_values(model: str) -> tuple[ParameterValue, ...]:
    """ChemSep's binary parameters, which thermo ships already divided by R."""
    by_cas, seen, values = catalogue().by_cas, set(), []
    for pair, row in shipped_json(f"thermo/Interaction Parameters/ChemSep/{model}.json")["data"].items():
        i, j = (_MISNUMBERED.get(cas, cas) for cas in pair.split())
        is_sound = row.get("alphaij", 0) <= MAX_ALPHA and (model, frozenset({i, j})) not in _WRONG
        if i in by_cas and j in by_cas and i != j and is_sound:
            for key, name in _MODELS[model].items():
                if name not in _SYMMETRIC or (j, i) not in seen:
                    values.append(ParameterValue(name, row[key], (compound_of(by_cas[i]), compound_of(by_cas[j]))))
            seen.add((i, j))
    return tuple(values)


def _paired(values: Iterable[ParameterValue]) -> list[Compound]:
    return list(dict.fromkeys(compound for value in values for compound in value.compounds))


def chemsep_set(model: str) -> ParameterSet:
    values = _pair_values(model)
    pins = tuple(uniquac_sizes(_paired(values))) if model == "uniquac" else ()
    cited = source("Kooijman and Taylor, ChemSep interaction parameters (DECHEMA)", "thermo", chemsep.PURE.licence)
    return ParameterSet(f"chemsep-{model}", model, cited, values, pins, priority=PRIORITY_LIBRARY)


def standard_contents() -> Contents:
    """The ChemSep compounds and pairs, the other compounds of those pairs, and the UNIFAC tables."""
    contents = Contents(groups=list(unifac.groups()), interactions=list(unifac.interactions()))
    contents.parameter_sets += map(chemsep_set, _MODELS)
    paired = _paired(value for each in contents.parameter_sets for value in each.values)
    for cas in dict.fromkeys([*chemsep.compounds(), *(c.cas for c in paired if c.cas)]):
        described = describe(Compound(cas, cas))
        contents.compounds += described.compounds
        contents.constants += described.constants
        contents.correlations += described.correlations
        contents.assignments += described.assignments
    return contents
