"""Everything that the libraries know, or that follows from its structure, about one compound."""

from __future__ import annotations

import re
from dataclasses import replace

from phasedb.formats.library import spelling, structure, unifac
from phasedb.formats.library.catalogue import NO_STEREO, Entry, catalogue
from phasedb.formats.library.naming import compound_of, own_names, plainest
from phasedb.formats.library.properties import add_properties
from phasedb.formats.library.tables import PRIORITY_LIBRARY, derived, source
from phasedb.records import Assignment, Compound, Constant, Contents


def describe(compound: Compound) -> Contents:
    """The compound, completed, with its constants, vapour pressure and groups."""
    if compound.inchikey:
        entry = catalogue().with_key(compound.inchikey)
        if (
            compound.cas
            and (named := catalogue().by_cas.get(compound.cas))
            and named.skeleton == compound.inchikey[:14]
        ):
            entry = named
    else:
        entry = catalogue().by_cas.get(compound.cas or "")
    if entry:
        compound = _completed(compound, compound_of(entry))
    molecule = structure.molecule_of(compound)
    if molecule and not compound.formula and not re.search(r"\[\d", compound.smiles or ""):
        compound = replace(compound, formula=structure.formula_of(molecule))
    contents = Contents(compounds=[compound])
    if mass := _molar_mass(compound):
        cited = source("Molar mass from the formula and standard atomic weights", "chemicals")
        contents.constants.append(Constant(compound, "molar_mass_kg_mol", mass, cited, PRIORITY_LIBRARY))
    twin = entry or _twin(compound)
    if cas := twin.cas if twin else compound.cas:
        add_properties(contents, compound, cas)
    found = list(unifac.published_assignments(compound.inchikey or ""))
    original = next((counts for scheme, counts, _ in found if scheme == "unifac"), {})
    found += unifac.lle_assignment(compound.inchikey or "", original)
    for scheme, counts in structure.derived_groups(compound, molecule).items():
        found.append((scheme, counts, derived("Groups or family from the molecular structure")))
    contents.assignments += [Assignment(compound, *assignment, PRIORITY_LIBRARY) for assignment in found]
    return contents


def _completed(given: Compound, known: Compound) -> Compound:
    return replace(
        known,
        cas=given.cas or known.cas,
        inchikey=given.inchikey or known.inchikey,
        inchi=given.inchi or known.inchi,
        formula=given.formula or known.formula,
        synonyms=tuple(dict.fromkeys((*known.synonyms, *given.synonyms))),
    )


def _twin(compound: Compound) -> Entry | None:
    """An entry under another InChIKey with the same properties: a mirror image, or the compound itself by name.

    The catalogue leaves the stereo layers out of many keys.
    """
    inchi = compound.inchi or ""
    if "/i" in inchi or not compound.inchikey:
        return None
    forms = [entry for entry in catalogue().by_skeleton.get(compound.inchikey[:14], ()) if "/i" not in entry.inchi]
    name = spelling.plain(compound.name)
    one_centre = inchi and all(
        "/b" not in text and not re.search(r"/t[^/]*,", text) for text in (inchi, *(e.inchi for e in forms))
    )
    twins = [
        entry
        for entry in forms
        if one_centre
        or (inchi and _without_handedness(inchi).endswith(_without_handedness(entry.inchi)))
        or (NO_STEREO in entry.inchikey + compound.inchikey and name in (*own_names(entry), *entry.synonyms))
    ]
    return plainest(twins) if twins else None


def _without_handedness(inchi: str) -> str:
    return re.sub(r"/m[01.]+/s\d", "", inchi)


def _molar_mass(compound: Compound) -> float | None:
    from chemicals.elements import molecular_weight, nested_formula_parser

    inchi = compound.inchi or ""
    formula = compound.formula or "".join(inchi.split("/")[1:2])
    if not re.fullmatch(r"[A-Za-z0-9().]+", formula) or (not compound.formula and "/p" in inchi):
        return None
    if "/i" in inchi and not re.search(r"[DT](?![a-z])", formula):
        return None  # labelled with an isotope that the formula does not show
    try:
        parts = re.findall(r"(\d*)([^.]+)", formula)
        return round(
            sum(int(n or 1) * molecular_weight(nested_formula_parser(part)) for n, part in parts) / 1000, 10
        )
    except (ValueError, KeyError, IndexError):
        return None
