"""Tables with a component in each row: its identifiers, constants, vapour pressure and groups."""

from __future__ import annotations

import re
from collections.abc import Iterator

from phasedb.formats.grid import Row
from phasedb.formats.reference import correlations, headings
from phasedb.formats.reference.quantities import DIMENSIONS, column_quantity, quantity
from phasedb.formats.reference.table import Table
from phasedb.models.pure.constants import PROPERTIES
from phasedb.records import Compound

_SHORT_KEYS = {"r": "uniquac_r", "q": "uniquac_q"}


def checked_cas(table: Table, row: Row, key: str) -> str | None:
    if not (cas := table.cell(row, key).lstrip("0")):
        return None
    digits = cas.replace("-", "")
    if not re.fullmatch(r"[0-9]{2,10}-[0-9]{2}-[0-9]", cas):
        raise table.error(
            f"{cas!r} is not a CAS number. Write it like 64-17-5, in a cell formatted as text", row, key
        )
    if sum(weight * int(digit) for weight, digit in enumerate(reversed(digits))) % 10 != int(digits[-1]):
        raise table.error(f"the check digit of the CAS number {cas} does not fit. Correct the number", row, key)
    return cas


def read_compound(table: Table, row: Row) -> Compound:
    cas, inchikey = checked_cas(table, row, "cas"), table.cell(row, "inchikey").upper().removeprefix("INCHIKEY=")
    inchi, smiles, formula = (table.cell(row, key) or None for key in ("inchi", "smiles", "formula"))
    if inchikey and not re.fullmatch(r"[A-Z]{14}-[A-Z]{10}-[A-Z]", inchikey):
        problem = f"{inchikey!r} is not an InChIKey. Write it like LFQSCWFLJHTTHZ-UHFFFAOYSA-N"
        raise table.error(problem, row, "inchikey")
    if inchi and not inchi.startswith("InChI="):
        raise table.error(f"{inchi!r} is not an InChI. Give all of it, from 'InChI=' on", row, "inchi")
    if not (name := table.cell(row, "component") or cas or inchikey):
        raise table.error("the row names no component. Fill the cell", row, "component")
    # A comma between locants, as in 1,2-ethanediol, separates nothing.
    text = table.cell(row, "synonyms")
    synonyms = re.split(r"[;|]" if re.search(r"[;|]", text) else r",\s", text)
    return Compound(
        name, cas, inchikey or None, inchi, smiles, formula, tuple(filter(None, map(str.strip, synonyms)))
    )


def read_constants(table: Table, row: Row) -> Iterator[tuple[str, float]]:
    """From a column for each property, or from the columns property, value and unit."""
    in_equation = correlations.own_keys(correlations.form_of(table, row))
    for key in (*PROPERTIES, *_SHORT_KEYS):
        if key in _SHORT_KEYS:
            value = quantity(table, row, key, DIMENSIONS[_SHORT_KEYS[key]], table.unit(key))
        else:
            value = None if key in in_equation else column_quantity(table, row, key)
        if value is not None:
            yield _SHORT_KEYS.get(key, key), value
    if "parameter" in table and table.cell(row, "value"):
        label, name, unit = headings.heading(table.cell(row, "parameter"))
        name = _SHORT_KEYS.get(name or "", name)
        if name not in PROPERTIES:
            raise table.error(
                f"there is no property {label!r}. Give one of {', '.join(PROPERTIES)}", row, "parameter"
            )
        value = quantity(table, row, "value", DIMENSIONS[name], table.cell(row, "unit") or unit)
        if value is not None:
            yield name, value
