"""Answers a model's questions from the catalog, and notes every answer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from phasedb.db.catalog import Catalog, Entry
from phasedb.models.inputs import Key
from phasedb.models.parameters import Slot
from phasedb.records import PRIORITY_LAB
from phasedb.selection.specification import Read, reads_of, typed

# What a model works such a constant out from, when it finds none.
_BETTER_THAN_AN_ESTIMATE = {
    "uniquac_r": [("groups", "unifac")],
    "uniquac_q": [("groups", "unifac")],
    "v25_m3_mol": [("groups", "fedors"), ("constant", "z_rackett")],
}


def _values(entry: Entry) -> list[Any]:
    return [row.value for row in entry.rows]


@dataclass
class Recorder:
    catalog: Catalog
    ids: Sequence[int]
    parameters: Mapping[Slot, Read | None]
    pins: Sequence[Mapping[Any, Entry]]  # of each parameter set
    defaults: Mapping[str, float | None]
    network: Read | None = None
    reads: dict[Key, Read] = field(default_factory=dict)
    estimated: dict[Key, str] = field(default_factory=dict)  # the method and error of each estimate
    passed_over: list[Key] = field(default_factory=list)  # the lab's own rows, where a pinned row went first

    def _entry(self, key: Key) -> Entry | None:
        if key[0] in ("group", "interaction"):
            return self.catalog.scheme(key[1]).get((key[0], *key[2:]))
        component, subject = self.ids[key[1]], (key[0], *key[2:])
        current = self.catalog.pure[component].get(subject)
        for pinned in self.pins:
            if entry := pinned.get((component, *subject)):
                if current and current.priority >= PRIORITY_LAB and _values(current) != _values(entry):
                    self.passed_over.append(key)
                return entry
        if current and current.estimate:
            better = map(self.catalog.pure[component].get, _BETTER_THAN_AN_ESTIMATE.get(subject[-1], ()))
            return None if any(each and not each.estimate for each in better) else current
        return current

    def get(self, key: Key, /) -> Any:
        if key[0] == "parameter":
            if not self.parameters or not (read := self.parameters.get(Slot(key[1], key[2:]))):
                return None
            self.reads[key] = read
        elif key[0] == "default":
            self.reads[key] = Read("default", float(self.defaults.get(key[1]) or 0))
        elif key[0] == "network":
            if not self.network:
                return None
            self.reads[key] = self.network
        elif entry := self._entry(key):
            self.reads |= reads_of(key, entry)
            if entry.estimate:
                self.estimated[key] = entry.estimate
        else:
            return None
        return typed(key, self.reads)
