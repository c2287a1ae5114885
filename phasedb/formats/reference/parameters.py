"""Parameter tables: long, with a value in each row, or wide, with a mixture in each row."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from phasedb import units
from phasedb.errors import PhaseDBError
from phasedb.formats.grid import Row
from phasedb.formats.reference import headings
from phasedb.formats.reference.components import checked_cas
from phasedb.formats.reference.groups import main_groups
from phasedb.formats.reference.table import Table
from phasedb.models.parameters import Parameter, Scope, Slot, parse_key
from phasedb.models.registry import Model, parse_model
from phasedb.records import Compound, ParameterValue

# Handbooks give an energy A_ij (Delta g, Delta u, Delta lambda), which is this parameter with this sign.
_HANDBOOK_NAMES = ("a", "g", "dg", "deltag", "u", "du", "deltau", "lambda", "dlambda", "deltalambda")
_HANDBOOK_ENERGIES = {"nrtl": ("b", 1), "uniquac": ("b", -1), "wilson": ("r", 1)}


class _Cell(NamedTuple):
    key: str
    unit: str
    position: int


def read_model(table: Table, row: Row) -> Model:
    text = table.required(row, "model", "nrtl")
    try:
        return parse_model(text)
    except PhaseDBError as error:
        raise table.error(str(error), row, "model") from None


def _listed(table: Table, row: Row, key: str) -> list[str]:
    return [name.strip() for name in table.text(row, key).replace(" + ", ";").split(";") if name.strip()]


def _component_names(table: Table, row: Row) -> list[str]:
    numbers = range(1, headings.MAX_COMPONENTS + 1)
    names = [table.cell(row, f"component{n}") for n in numbers]
    names = [checked_cas(table, row, f"cas{n}") or name for n, name in zip(numbers, names, strict=True)]
    while names and not names[-1]:
        names.pop()
    if "" in names:
        raise table.error("a component is missing. Fill the cell", row, f"component{names.index('') + 1}")
    names = names or _listed(table, row, "component") or _listed(table, row, "components")
    if len({name.casefold() for name in names}) < len(names):
        raise table.error("a component is named twice. Correct one of them", row, "component2")
    return names


def _key(label: str, names: Sequence[str]) -> tuple[str, str] | None:
    """The key and the unit in a heading such as "b_ij/K" or "CH2:CH2O", if it has the look of a parameter."""
    if ":" in label:
        key, _, unit = label.partition("/")
        return key.strip(), unit.strip()
    if found := headings.indexed(label):
        return found[0] + found[1], found[2]
    spellings = {headings.squashed(name): name for name in names}
    for name, unit in headings.splits(label):
        word = headings.squashed(name)
        if known := spellings.get(word.rstrip("0123456789")):
            return known + word[len(word.rstrip("0123456789")) :], unit
    return None


def _cells(table: Table, row: Row, declared: Sequence[Parameter]) -> Iterator[_Cell]:
    names = [name for parameter in declared for name in (parameter.name, *parameter.aliases)]
    if "parameter" in table and "value" in table:
        label = table.required(row, "parameter", "b12")
        key, unit = _key(label, names) or (label, "")
        if not table.cell(row, "value"):
            raise table.error(f"the value of {label} is missing. Give it, or remove the row", row, "value")
        yield _Cell(key, table.cell(row, "unit") or unit or table.unit("value"), table.position("value"))
        return
    for position, column in enumerate(table.columns):
        is_group = column.key in ("group1", "group2", "n") or (column.key or "").startswith(("component", "cas"))
        if not is_group and (found := _key(column.label, [*names, "alpha", "a", "b", "c"])):
            table.read.add(position)
            # A column of units speaks of the energies alone.
            name, shared = found[0].rstrip("0123456789"), table.text(row, "unit")
            is_energy = name in _HANDBOOK_NAMES and units.energy_unit(shared)
            takes_unit = is_energy or any(parameter.unit for parameter in declared if parameter.name == name)
            yield _Cell(found[0], found[1] or (shared if takes_unit else ""), position)


def _slot(key: str, declared: Sequence[Parameter], n: int) -> tuple[Parameter, Slot, float]:
    """Without digits, a key means the row's components in their order."""
    if not n and key[-1:].isdigit() and ":" not in key:
        raise PhaseDBError(
            f"the row names no components for {key}. Give them in the columns component1 and component2"
        )
    parameter, slots, sign = parse_key(key, declared, n)
    expected = 2 if parameter.of_pairs else 1
    if parameter.scope not in (Scope.SYSTEM, Scope.GROUPS) and not key[-1].isdigit() and n != expected:
        needs = "two components" if parameter.of_pairs else "one component"
        raise PhaseDBError(f"{key} belongs to {needs}, and the row names {n}. Name them, or add digits to the key")
    return parameter, slots[0], sign


def _in_declared_unit(value: float, unit: str, parameter: Parameter) -> float:
    if value and parameter.unit in ("K", "J/mol") and not unit:
        raise PhaseDBError(
            f"the unit of {parameter.name} is missing. "
            "Give K, J/mol or cal/mol, after a slash in the heading or in a column unit"
        )
    return units.parameter_value(f"{value!r} {unit.strip('()[] ')}", parameter.unit)


def read_values(
    table: Table, row: Row, model: Model, compound: Callable[[str], Compound], warn: Callable[[str], None]
) -> Iterator[tuple[ParameterValue, Parameter, str]]:
    """Each value with its parameter and the heading of its column."""
    mixture = tuple(map(compound, _component_names(table, row)))
    system = tuple(map(compound, _listed(table, row, "system")))
    if system and not set(mixture) <= set(system):
        raise table.error("the system lacks a component of this row. List all, with ; between", row, "system")
    groups = main_groups(table, row) if table.cell(row, "group1") else None
    is_long = "value" in table
    for key, unit, position in list(_cells(table, row, model.parameters)):
        label, name = table.columns[position].label, key.rstrip("0123456789")
        digits = key.removeprefix(name)
        if (value := table.grid.number(row, position, label)) is None:
            continue
        if name in _HANDBOOK_NAMES and model.base in _HANDBOOK_ENERGIES and units.energy_unit(unit):
            name, sign = _HANDBOOK_ENERGIES[model.base]
            key, value = name + digits, sign * value
        elif name == "b" and model.base in ("uniquac", "wilson") and units.energy_unit(unit):
            warn(f"{key} in {unit} is read as R b, in exp(+b/T). Call an energy in exp(-A/RT) A{digits}")
        if groups:
            key = ":".join([*(groups[::-1] if digits == "21" else groups), name])
        error = table.number(row, "std_error") if is_long else None
        try:
            parameter, slot, mirror = _slot(key, model.parameters, len(mixture))
            value = mirror * _in_declared_unit(value, unit, parameter)
            error = None if error is None else abs(_in_declared_unit(error, unit, parameter))
        except PhaseDBError as refusal:
            raise table.grid.error(str(refusal), row.number, label) from None
        if not parameter.bounds[0] <= value <= parameter.bounds[1]:
            warn(f"row {row.number}: {key} is far from the usual values. Check it and its unit")
        # Like beta and d, every value of a model whose pairs do not transfer belongs to the row's mixture.
        is_local = parameter.scope is Scope.SYSTEM and parameter.default is None
        scope = system or (mixture if is_local or not (model.transferable or is_long or parameter.default) else ())
        if parameter.scope is Scope.GROUPS:
            found = ParameterValue(parameter.name, value, (), tuple(map(str, slot.at)), scope, error)
        else:
            found = ParameterValue(
                parameter.name, value, tuple(mixture[int(i)] for i in slot.at), (), scope, error
            )
        yield found, parameter, label
