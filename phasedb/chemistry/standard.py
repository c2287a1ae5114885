"""What a new database starts with."""

from phasedb.chemistry import chemsep, unifac
from phasedb.chemistry.catalogue import catalogue
from phasedb.chemistry.description import describe
from phasedb.chemistry.naming import compound_of
from phasedb.chemistry.tables import shipped_json, source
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


def _pair_values(model: str) -> tuple[ParameterValue, ...]:
    """ChemSep's binary parameters, which thermo ships already divided by R."""
    by_cas, seen, values = catalogue().by_cas, set(), []
    for pair, row in shipped_json(f"thermo/Interaction Parameters/ChemSep/{model}.json")["data"].items():
        i, j = (_MISNUMBERED.get(cas, cas) for cas in pair.split())
        if i in by_cas and j in by_cas and i != j and row.get("alphaij", 0) <= MAX_ALPHA:
            for key, name in _MODELS[model].items():
                if name not in _SYMMETRIC or (j, i) not in seen:
                    values.append(ParameterValue(name, row[key], (compound_of(by_cas[i]), compound_of(by_cas[j]))))
            seen.add((i, j))
    return tuple(values)


def standard_contents() -> Contents:
    """The ChemSep compounds and pairs, the other compounds of those pairs, and the UNIFAC tables."""
    contents = Contents(groups=list(unifac.groups()), interactions=list(unifac.interactions()))
    values = {model: _pair_values(model) for model in _MODELS}
    paired = {model: dict.fromkeys(c for value in values[model] for c in value.compounds) for model in _MODELS}
    for cas in dict.fromkeys([*chemsep.compounds(), *(c.cas for own in paired.values() for c in own if c.cas)]):
        described = describe(Compound(cas, cas))
        contents.compounds += described.compounds
        contents.constants += described.constants
        contents.correlations += described.correlations
        contents.assignments += described.assignments
    cited = source("Kooijman and Taylor, ChemSep interaction parameters (DECHEMA)", "thermo", chemsep.PURE.licence)
    for model, own in paired.items():
        # The UNIQUAC pairs pin ChemSep's r and q, which they go with.
        pins = tuple(c for c in contents.constants if c.property.startswith(f"{model}_") and c.compound in own)
        found = ParameterSet(f"chemsep-{model}", model, cited, values[model], pins, priority=PRIORITY_LIBRARY)
        contents.parameter_sets.append(found)
    return contents
