"""From what a user gives with --set to values of a model's slots."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches

from phasedb import units
from phasedb.db.catalog import Catalog
from phasedb.errors import PhaseDBError, UnknownName
from phasedb.models import handbook
from phasedb.models.parameters import ParsedKey, Slot, parse_key
from phasedb.models.registry import Model, modifiers

Given = Sequence[tuple[str, float | str]]


def _name(key: str) -> str:
    return key.lower().rstrip("0123456789_")


def _is_energy(value: float | str) -> bool:
    return units.energy_unit(re.sub(r"^[-+−\d.,eE\s]+", "", str(value))) is not None


def _parse(model: Model, key: str, value: float | str, size: int) -> ParsedKey:
    if _name(key) in handbook.ENERGY_NAMES and model.base in handbook.ENERGIES and _is_energy(value):
        name, sign = handbook.ENERGIES[model.base]
        return parse_key(name + key[len(_name(key)) :], model.parameters, size)._replace(sign=sign)
    try:
        return parse_key(key, model.parameters, size)
    except PhaseDBError as refusal:
        owners = []
        for other in (Model(model.base, modifier) for modifier in modifiers(model.base)):
            with suppress(PhaseDBError):
                parse_key(key, other.parameters, size)
                owners.append(other.name)
        if owners:
            raise PhaseDBError(f"{refusal}. {key} belongs to {' and '.join(owners)}") from None
        raise


def parse_overrides(model: Model, overrides: Given, size: int) -> dict[Slot, float]:
    """A key with digits goes before one without. Two keys for one slot, such as l12 and k21, must agree."""
    values: dict[bool, dict[Slot, tuple[str, float]]] = {False: {}, True: {}}
    for key, given in overrides:
        parameter, slots, sign = _parse(model, key, given, size)
        try:
            value = sign * units.parameter_value(str(given), parameter.unit)
        except PhaseDBError as error:
            raise PhaseDBError(f"{key}: {error}") from None
        for slot in slots:
            other, earlier = values[key[-1].isdigit()].setdefault(slot, (key, value))
            if earlier != value:
                raise PhaseDBError(f"{other} and {key} both give {slot}, and disagree. Give only one of them")
    return {slot: value for slot, (_, value) in (values[False] | values[True]).items()}


def sign_doubts(model: Model, overrides: Given) -> list[str]:
    """Handbooks print the energy in exp(-A/RT), and these models' b stands in exp(+b/T)."""
    return [
        f"{key} = {value} is read as R b, in exp(+b/T). Call an energy in exp(-A/RT) A{key[1:]}"
        for key, value in overrides
        if model.base in ("uniquac", "wilson") and _name(key) == "b" and _is_energy(value)
    ]


def with_main_groups(catalog: Catalog, model: Model, values: Mapping[Slot, float]) -> dict[Slot, float]:
    """Groups as the scheme spells them. A name that is no main group would leave the table's value in force."""

    def main_group(name: str) -> str:
        entries = catalog.scheme(model.declared.scheme).items()
        of_subgroup = {subject[1]: entry.value[0] for subject, entry in entries if subject[0] == "group"}
        known = sorted(set(filter(None, of_subgroup.values())))
        alike = [group for group in known if group.casefold() == name.casefold()]
        if name in known or not known or len(alike) == 1:
            return alike[0] if len(alike) == 1 else name
        parents = [main for subgroup, main in of_subgroup.items() if subgroup.casefold() == name.casefold()]
        candidates = parents or get_close_matches(name.upper(), known)
        raise UnknownName(f"{name!r} is no main group of {model.base}; interactions are between those", candidates)

    return {
        Slot(slot.name, tuple(main_group(str(name)) for name in slot.at)) if slot.of_groups else slot: value
        for slot, value in values.items()
    }
