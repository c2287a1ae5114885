"""What a new database starts with."""

from __future__ import annotations

from phasedb.chemistry import chemsep, pairs, unifac
from phasedb.chemistry.description import describe
from phasedb.records import Compound, Contents


def standard_contents() -> Contents:
    """The ChemSep compounds and pairs, the other compounds of those pairs, and the UNIFAC tables."""
    contents = Contents(groups=list(unifac.groups()), interactions=list(unifac.interactions()))
    for cas in dict.fromkeys([*chemsep.compounds(), *pairs.paired_cas()]):
        described = describe(Compound(cas, cas))
        contents.compounds += described.compounds
        contents.constants += described.constants
        contents.correlations += described.correlations
        contents.assignments += described.assignments
    contents.parameter_sets += pairs.parameter_sets(contents.constants)
    return contents
