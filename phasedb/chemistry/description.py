"""Everything that the libraries know, or that follows from its structure, about one compound."""

import re
from dataclasses import replace

from phasedb.chemistry import psat, spelling, structure, unifac
from phasedb.chemistry.archive_curves import archive_curve
from phasedb.chemistry.catalogue import NO_STEREO, Chemical, catalogue
from phasedb.chemistry.estimates import Known, estimated
from phasedb.chemistry.naming import compound_of, own_names, plainness
from phasedb.chemistry.properties import add_properties
from phasedb.chemistry.registry_numbers import registered
from phasedb.chemistry.tables import derived, source
from phasedb.errors import UnknownName
from phasedb.models.inputs import PsatCorrelation
from phasedb.molar_mass import molar_mass
from phasedb.records import (
    PRIORITY_ESTIMATE,
    PRIORITY_LIBRARY,
    Assignment,
    Compound,
    Constant,
    Contents,
    Correlation,
)


def describe(compound: Compound) -> Contents:
    """The compound, completed, with its constants, vapour pressure and groups, and estimates of the rest."""
    contents = from_libraries(compound, with_archive=True)
    (compound,) = contents.compounds
    known = known_in(contents)
    estimates = estimated(compound, known)
    contents.constants += estimates.constants
    if not known.curve and (estimates.correlations or known.is_salt):
        contents.correlations = estimates.correlations
    return contents


def known_in(contents: Contents) -> Known:
    curves = (PsatCorrelation(*c.equation) for c in contents.correlations if c.priority > PRIORITY_ESTIMATE)
    groups = {assignment.scheme: assignment.counts for assignment in contents.assignments}
    return Known({c.property: c.value for c in contents.constants}, next(curves, None), groups)


def from_libraries(compound: Compound, with_archive: bool = False) -> Contents:
    entry, has_own_name = _entry(compound), not (compound.cas or compound.inchikey)
    if not (entry and entry.smiles):
        compound = _identified(compound)
    if entry := entry or _entry(compound):
        compound = _completed(compound, compound_of(entry), has_own_name)
    if not compound.cas and (known := registered().get(compound.inchikey or "")):
        compound = replace(compound, cas=known.cas)
    contents = Contents(compounds=[compound], assignments=_assignments(compound))
    if (mass := round(molar_mass(compound.formula, compound.inchi, cross_check=False), 10)) > 0:
        cited = source("Molar mass from the formula and standard atomic weights", "chemicals")
        contents.constants.append(Constant(compound, "molar_mass_kg_mol", mass, cited, PRIORITY_LIBRARY))
    alike: list[Compound | Chemical] = [compound, *_twins(compound)]
    fitted = next(filter(None, (archive_curve(each.inchikey) for each in alike if with_archive)), None)
    if numbers := [each.cas for each in alike if each.cas]:
        with_curve = (cas for cas in numbers if len(numbers) > 1 and any(psat.candidates(cas)))
        add_properties(contents, compound, next(with_curve, numbers[0]), fitted)
    elif fitted:
        contents.correlations.append(Correlation(compound, *fitted.correlation, fitted.source, PRIORITY_LIBRARY))
    return contents


def _identified(given: Compound) -> Compound:
    try:
        found = structure.identified(given)
    except UnknownName:  # an odd salt or complex is stored as it is stated
        return given
    # Another CAS number may mean another substance: a polymer that is given by its unit, say.
    is_other = given.cas and not given.inchikey and (entry := _entry(found)) and entry.cas != given.cas
    return replace(given, formula=found.formula) if is_other else found


def _entry(compound: Compound) -> Chemical | None:
    numbered = catalogue().by_cas.get(compound.cas or "")
    if not compound.inchikey or (numbered and numbered.inchikey == compound.inchikey):
        return numbered
    return catalogue().by_key.get(compound.inchikey)


def _completed(given: Compound, known: Compound, has_own_name: bool) -> Compound:
    """What a lab has called a structure stays its name, and the catalogue's becomes a synonym."""
    has_no_name = known.name.endswith(f"{known.cas}]") and given.name not in (given.cas, given.inchikey)
    stated = {key: value for key in ("cas", "inchikey", "inchi", "formula") if (value := getattr(given, key))}
    synonyms = tuple(dict.fromkeys([known.name] * has_own_name + [*known.synonyms, *given.synonyms]))
    return replace(
        known, name=given.name if has_no_name or has_own_name else known.name, synonyms=synonyms, **stated
    )


def _assignments(compound: Compound) -> list[Assignment]:
    inchikey, by_rules = compound.inchikey or "", derived("Groups or family from the molecular structure")
    by_ddbst = source("UNIFAC group assignments (DDBST)", "thermo")
    published = unifac.published_assignments(inchikey)
    by_patterns = source("UNIFAC groups matched to the structure by SMARTS patterns", "thermo")
    found = {
        scheme: (counts, by_patterns if scheme.startswith("unifac") else by_rules)
        for scheme, counts in structure.derived_groups(compound, but=published).items()
    }
    found |= {scheme: (counts, by_ddbst) for scheme, counts in published.items()}
    if counts := unifac.lle_groups(inchikey, found["unifac"][0] if "unifac" in found else {}):
        found["unifac-lle"] = counts, derived("UNIFAC-LLE groups from those of original UNIFAC")
    return [Assignment(compound, name, *found[name], PRIORITY_LIBRARY) for name in sorted(found) if found[name][0]]


def _twins(compound: Compound) -> list[Chemical]:
    """Entries with the same properties: its mirror image, its racemate, or itself without stereo layers."""
    inchi, inchikey, name = compound.inchi or "", compound.inchikey or "", spelling.plain(compound.name)

    def is_twin(entry: Chemical) -> bool:
        if "/i" in inchi + entry.inchi:
            return False
        if NO_STEREO in entry.inchikey + inchikey and name in own_names(entry):
            return True
        if NO_STEREO in entry.inchikey and name in entry.synonyms and "/b" not in inchi:
            return True
        return bool(inchi) and _without_handedness(inchi).endswith("/" + _without_handedness(entry.inchi))

    return sorted(filter(is_twin, catalogue().by_skeleton.get(inchikey[:14], ())), key=plainness)


def _without_handedness(inchi: str) -> str:
    """A lone stereocentre, and which of two mirror images it is, change no property of a liquid."""
    return re.sub(r"(?:/t\d+[-+?])?/m[01.]+/s\d", "", inchi)
