"""Tables with a component in each row: its identifiers, constants, vapour pressure and groups."""

from __future__ import annotations

import re
from collections.abc import Iterator

from phasedb.formats.reference import correlations, headings
from phasedb.formats.reference.quantities import quantity
from phasedb.formats.reference.table import ReferenceRow
from phasedb.models.pure.constants import PROPERTIES
from phasedb.names import split
from phasedb.records import Compound

_SHORT_KEYS = {"r": "uniquac_r", "q": "uniquac_q"}


def checked_cas(row: ReferenceRow, key: str) -> str | None:
    if not (cas := row.cell(key).lstrip("0")):
        return None
    digits = cas.replace("-", "")
    if not re.fullmatch(r"[0-9]{2,10}-[0-9]{2}-[0-9]", cas):
        raise row.error(f"{cas!r} is not a CAS number. Write it like 64-17-5, in a cell formatted as text", key)
    if sum(weight * int(digit) for weight, digit in enumerate(reversed(digits))) % 10 != int(digits[-1]):
        raise row.error(f"the check digit of the CAS number {cas} does not fit. Correct the number", key)
    return cas


def read_compound(row: ReferenceRow) -> Compound:
    cas, inchikey = checked_cas(row, "cas"), row.cell("inchikey").upper().removeprefix("INCHIKEY=")
    inchi, smiles, formula = (row.cell(key) or None for key in ("inchi", "smiles", "formula"))
    if inchikey and not re.fullmatch(r"[A-Z]{14}-[A-Z]{10}-[A-Z]", inchikey):
        problem = f"{inchikey!r} is not an InChIKey. Write it like LFQSCWFLJHTTHZ-UHFFFAOYSA-N"
        raise row.error(problem, "inchikey")
    if inchi and not inchi.startswith("InChI="):
        raise row.error(f"{inchi!r} is not an InChI. Give all of it, from 'InChI=' on", "inchi")
    if not (name := row.cell("component") or cas or inchikey):
        raise row.error("the row names no component. Fill the cell", "component")
    # A comma between locants, as in 1,2-ethanediol, separates nothing.
    text = row.cell("synonyms")
    synonyms = split(text, r"[;|]" if re.search(r"[;|]", text) else r",\s")
    return Compound(name, cas, inchikey or None, inchi, smiles, formula, synonyms)


def read_constants(row: ReferenceRow) -> Iterator[tuple[str, float]]:
    """From a column for each property, or from the columns property, value and unit."""
    in_equation = correlations.own_keys(correlations.form_of(row))
    for key in (*PROPERTIES, *_SHORT_KEYS):
        name = _SHORT_KEYS.get(key, key)
        if key not in in_equation and (value := quantity(row, key, name)) is not None:
            yield name, value
    if "parameter" in row and row.cell("value"):
        label, known, unit = headings.heading(row.cell("parameter"))
        name = _SHORT_KEYS.get(known or "", known or "")
        if name not in PROPERTIES:
            raise row.error(f"there is no property {label!r}. Give one of {', '.join(PROPERTIES)}", "parameter")
        if (value := quantity(row, "value", name, row.cell("unit") or unit)) is not None:
            yield name, value
