"""Gives each composition column its component, once the mixture is known."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from phasedb.formats.grid import column_letter
from phasedb.formats.tables.headings import PHASES, Heading
from phasedb.formats.tables.table import Columns, LabTable

_BASES = {"mass": 1, "molality": 2}  # mole fractions come first


def assign_components(
    table: LabTable, columns: Columns, names: Sequence[str], identify: Callable[[str], object | None] | None
) -> Columns:
    """Every composition with the number of its component, and no quantity twice."""
    _refuse_unlabelled_liquids(table, columns, len(names))
    assigned, unclear = {}, {}
    is_lettered = len({heading.letter for heading in columns.values()} - {""}) > 1
    initials = [name[0].casefold() for name in names]
    for position, heading in columns.items():
        if heading.role not in PHASES:
            assigned[position] = heading
            continue
        if heading.basis == "molality" and len(names) != 2:
            continue  # which of the others is the solvent is not known
        named = component_named(heading.name, names, identify)
        if named and heading.index not in (None, named):
            problem = f"{heading.name} is component {named} here, not {heading.index}: check the order of -c"
            table.refuse(problem, columns | {position: replace(heading, index=named)}, position)
        if not is_lettered and heading.index and heading.letter in initials:
            by_initial = [i for i, initial in enumerate(initials, start=1) if initial == heading.letter]
            if heading.index not in by_initial:
                problem = (
                    f"{heading.letter.upper()} may be component {heading.index} or {names[by_initial[0] - 1]}"
                )
                same = {i: replace(h, index=by_initial[0]) for i, h in columns.items() if h.letter}
                table.refuse(problem, columns | same, position)
        if named:
            assigned[position] = replace(heading, index=named, name="", doubt=0)
        elif heading.doubt < 2 and heading.index is not None:
            assigned[position] = replace(heading, doubt=int(bool(heading.doubt or heading.name)))
        elif not heading.name and (len(names) <= 2 or heading.uncertainty):
            assigned[position] = replace(heading, index=1)
        elif heading.doubt < 2 and not heading.uncertainty:
            unclear[position] = heading
    for position, heading in unclear.items():
        if sum(h.role == heading.role and not h.uncertainty for h in assigned.values()) < len(names) - 1:
            problem = f"it is not clear which of {'; '.join(names)} this column holds"
            table.refuse(problem, assigned | _numbered_in_order(unclear), position)
    return _without_repeats(table, assigned)


def _refuse_unlabelled_liquids(table: LabTable, columns: Columns, n_components: int) -> None:
    """x1, x2, x1, x2 and x11, x21, x13, x23 are most likely tie lines."""
    liquid = {i: h for i, h in columns.items() if h.role == "x" and h.index and not (h.uncertainty or h.name)}
    numbers = [heading.index or 0 for heading in liquid.values()]
    if n_components < 10 and numbers and min(numbers) > 10:
        numbers = [number // 10 for number in numbers]
    half = len(numbers) // 2
    is_plain = len({(h.unit, h.basis, h.doubt) for h in liquid.values()}) == 1
    if half and is_plain and numbers[:half] == numbers[half:] and all(h.role != "y" for h in columns.values()):
        labelled = {
            i: replace(h, role="x_i" if n < half else "x_ii", index=numbers[n])
            for n, (i, h) in enumerate(liquid.items())
        }
        table.refuse(
            "the same fractions stand twice, perhaps for two liquids", columns | labelled, list(liquid)[half]
        )


def _numbered_in_order(columns: Columns) -> Columns:
    roles = [heading.role for heading in columns.values()]
    return {i: replace(h, index=roles[: n + 1].count(h.role)) for n, (i, h) in enumerate(columns.items())}


def component_named(
    name: str, names: Sequence[str], identify: Callable[[str], object | None] | None
) -> int | None:
    if not name:
        return None
    spelled = [re.sub(r"[\W_]", "", text.casefold()) for text in (name, *names)]
    if spelled[0] in spelled[1:]:
        return spelled.index(spelled[0], 1)
    if identify and (len(name) > 1 or not name.isascii()) and (identity := identify(name)) is not None:
        return next((i for i, other in enumerate(names, start=1) if identify(other) == identity), None)
    return None


def _without_repeats(table: LabTable, columns: Mapping[int, Heading]) -> Columns:
    """Of two columns for one quantity the plainer counts, and a phase keeps to one basis."""

    def key(heading: Heading) -> tuple[object, ...]:
        return heading.role, heading.index, bool(heading.uncertainty), heading.role == "component" and heading.name

    def rank(heading: Heading) -> tuple[int, int, bool]:
        return (
            _BASES.get(heading.basis or "", 0),
            heading.doubt,
            heading.role in PHASES and bool(heading.unit and heading.unit.name),
        )

    best: dict[tuple[object, ...], int] = {}
    for position in sorted(columns, key=lambda i: rank(columns[i])):
        first = best.setdefault(key(columns[position]), position)
        heading = columns[position]
        is_measured = heading.is_quantity and not heading.uncertainty
        if first != position and is_measured and rank(columns[first]) == rank(heading):
            problem = (
                f"columns {column_letter(first)} and {column_letter(position)} seem to hold the same quantity"
            )
            table.refuse(problem, {i: h for i, h in columns.items() if i != position}, position)
    kept = {i: h for i, h in columns.items() if i in best.values()}
    bases = [(h.role, rank(h)[0]) for h in kept.values() if not h.uncertainty]
    return {
        i: h for i, h in kept.items() if not any(role == h.role and basis < rank(h)[0] for role, basis in bases)
    }
