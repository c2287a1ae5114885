"""ChemSep's binary parameters, which thermo ships already divided by R, as parameter sets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from phasedb.chemistry import chemsep
from phasedb.chemistry.catalogue import catalogue
from phasedb.chemistry.naming import compound_of
from phasedb.chemistry.tables import shipped_json, source
from phasedb.records import PRIORITY_LIBRARY, Constant, ParameterSet, ParameterValue


class _Keys(NamedTuple):
    """From thermo's keys to our parameters."""

    directed: dict[str, str]
    symmetric: dict[str, str]


_MODELS = {
    "nrtl": _Keys({"bij": "b"}, {"alphaij": "alpha"}),
    "uniquac": _Keys({"bij": "b"}, {}),
    "wilson": _Keys({"aij": "a", "bij": "b"}, {}),
    "pr": _Keys({}, {"kij": "l"}),
}
MAX_ALPHA = 1  # the two NRTL pairs above it look like slips in the file
# The files give N-methylpyrrolidone the CAS number of N-methylpyrrolidine.
_MISNUMBERED = {"120-94-5": "872-50-4"}


def _values(model: str) -> Iterator[ParameterValue]:
    by_cas, keys = catalogue().by_cas, _MODELS[model]
    seen = set()
    for pair, row in shipped_json(f"thermo/Interaction Parameters/ChemSep/{model}.json")["data"].items():
        i, j = (_MISNUMBERED.get(cas, cas) for cas in pair.split())
        if i in by_cas and j in by_cas and i != j and row.get("alphaij", 0) <= MAX_ALPHA:
            compounds = compound_of(by_cas[i]), compound_of(by_cas[j])
            for key, name in (keys.directed | ({} if (j, i) in seen else keys.symmetric)).items():
                yield ParameterValue(name, row[key], compounds)
            seen.add((i, j))


def parameter_sets(constants: Sequence[Constant]) -> Iterator[ParameterSet]:
    """The UNIQUAC pairs pin ChemSep's r and q, which they go with, out of `constants`."""
    for model in _MODELS:
        values = tuple(_values(model))
        paired = {compound for value in values for compound in value.compounds}
        pins = tuple(c for c in constants if c.property.startswith(f"{model}_") and c.compound in paired)
        cited = source("Kooijman and Taylor, ChemSep interaction parameters (DECHEMA)", "thermo", chemsep.LICENCE)
        yield ParameterSet(f"chemsep-{model}", model, cited, values, pins, priority=PRIORITY_LIBRARY)


def paired_cas() -> list[str]:
    return [compound.cas for model in _MODELS for v in _values(model) for compound in v.compounds if compound.cas]
