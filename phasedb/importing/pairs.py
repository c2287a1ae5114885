"""Refuses a pair that its model could not use. It takes the database, since rows may name it differently."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from phasedb.db.components import Component
from phasedb.errors import FileError
from phasedb.models.parameters import Slot, lacking
from phasedb.models.registry import Model, parse_model
from phasedb.records import Compound, ParameterSet, ParameterValue


def _check(model: Model, values: Sequence[ParameterValue], parts: Mapping[Compound, Component]) -> None:
    """Of one pair. Keys are spelt with the digits of its first row."""
    if (row := values[0].origin) is None:
        return
    declared, order = {p.name: p for p in model.parameters}, [parts[compound] for compound in row.compounds]
    given = [declared[v.name].slot(*(order.index(parts[c]) for c in v.compounds))[0] for v in values]
    first, second = sorted(order.index(parts[compound]) for compound in values[0].compounds)
    pair = f"{order[first].name} + {order[second].name}"
    if missing := lacking(model.parameters, given, (first, second)):
        key = str(missing[0])
        # A handbook's A12 stands for b12, and a bare alpha for alpha12.
        alike = (key, missing[0].name, *(other for other in row.blanks if other[-2:] == key[-2:]))
        column = next((row.blanks[other] for other in alike if other in row.blanks), row.column)
        keys = " and ".join(map(str, missing))
        problem = f"{pair} lacks {keys}, which {model.name} needs. Give each value, with 0 where it is 0"
        raise FileError(problem, row.file, row.number, column)
    forms: dict[object, Slot] = {}
    for slot, value in zip(given, values, strict=True):
        if declared[slot.name].form and (place := value.origin):
            other = forms.setdefault(slot.at, slot)
            if declared[other.name].form != declared[slot.name].form:
                problem = f"{other} and {slot} state one value of {pair} in two forms. Keep one of them"
                raise FileError(problem, place.file, place.number, place.column)


def require_usable_pairs(record: ParameterSet, parts: Mapping[Compound, Component]) -> None:
    """In each system that it has values for. Those for any system, or for a larger one, count there too."""
    by_pair = defaultdict(list)
    for value in record.values:
        if len(pair := frozenset(parts[compound] for compound in value.compounds)) == 2:
            by_pair[pair].append((frozenset(parts[compound] for compound in value.system), value))
    for found in by_pair.values():
        for system in dict.fromkeys(own for own, _ in found if own) or [frozenset()]:
            serving = [value for own, value in found if own == system]
            serving += [value for own, value in found if own != system and (not own or own > system)]
            _check(parse_model(record.model), serving, parts)
