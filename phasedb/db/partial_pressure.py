"""Format 0001, and the files exported from it, say in a dataset's method that P is a partial pressure."""

import re
from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import Connection

from phasedb.db.components import Component, find_component
from phasedb.records import Dataset

_SENTENCE = re.compile(r"P is the partial pressure of ?([^;]*)")


def has_sentence(dataset: Dataset) -> bool:
    return dataset.kind == "vle" and bool(_SENTENCE.search(dataset.method or ""))


def without_sentence(connection: Connection, dataset: Dataset, parts: Sequence[Component]) -> Dataset:
    """With the gas in its own field. A sentence that says more, or names no component, stays."""
    if dataset.kind != "vle" or not (said := _SENTENCE.search(method := dataset.method or "")):
        return dataset
    gas = find_component(connection, said[1])
    position = parts.index(gas) + 1 if gas in parts else 0
    rest = "; ".join(part for part in method.split("; ") if not (position and part == said[0]))
    return replace(dataset, method=rest or None, partial_pressure_of=position or dataset.partial_pressure_of or 0)
