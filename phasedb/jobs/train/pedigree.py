"""How a model was trained, as its file tells it. It names no user, machine or path, since files are passed on."""

from __future__ import annotations

import shlex
from collections.abc import Iterator
from typing import Any, NamedTuple

from phasedb.errors import PhaseDBError
from phasedb.models.network import Network

NOTE = "provenance"
TRAINED, HELD_OUT = "trained", "held out"
MOST_GENERATIONS = 200

_TEXT, _NUMBER = (str, type(None)), (float, int, type(None))
# The types of the columns of each table.
_COLUMNS: dict[str, tuple[Any, ...]] = {
    "data": (str, str, int, int),
    "sources": (str, _TEXT, _TEXT, int, int),
    "figures": (str, str, str, int, int, int, _NUMBER, _NUMBER, _NUMBER),
}


class Pedigree(NamedTuple):
    name: str  # that it was saved under
    datasets: list[str]  # as they were asked for; none for all
    options: dict[str, float | int]  # by their flags, with the seed
    code_version: str
    input_hash: str  # of its job
    data: list[tuple[str, str, int, int]]  # role, kind, datasets, points
    sources: list[tuple[str, str | None, str | None, int, int]]  # citation, DOI, licence, trained, held out
    figures: list[tuple[Any, ...]]  # rows of trained_figures
    parent: str | None = None  # as it was named
    parent_sha256: str | None = None
    of_parent: Pedigree | None = None

    @property
    def command(self) -> str:
        flags = ({"from": self.parent} if self.parent else {}) | self.options
        words = (word for flag, value in flags.items() for word in (f"--{flag}", str(value)))
        return shlex.join(["phasedb", "train", *self.datasets, "--save", self.name, *words])

    @property
    def counts(self) -> tuple[int, int, int]:
        """Of the datasets, points and sources that it learned from."""
        used = [row for row in self.data if row[0] == TRAINED]
        return sum(row[2] for row in used), sum(row[3] for row in used), sum(row[3] > 0 for row in self.sources)

    def as_note(self) -> dict[str, Any]:
        return self._asdict() | {"of_parent": self.of_parent and self.of_parent.as_note()}

    def facts(self) -> Iterator[tuple[str, str]]:
        yield "command", self.command
        yield "code version", self.code_version
        yield "input hash", self.input_hash
        for role, kind, n_datasets, n_points in self.data:
            yield "data", f"{kind}, {role}: datasets {n_datasets:,}, points {n_points:,}"

    def figures_in_words(self) -> Iterator[tuple[str, str]]:
        for subset, kind, quantity, n_datasets, n_points, n_failed, median, p90, within_pct in self.figures:
            values = {
                "median {:.3g}": median,
                "90th percentile {:.3g}": p90,
                "{:.0f} % in the interval": within_pct,
            }
            known = [text.format(value) for text, value in values.items() if value is not None]
            counts = f"datasets {n_datasets:,}, points {n_points:,}, failed {n_failed:,}"
            yield f"{subset}: {kind}, {quantity}", ", ".join([*known, counts])


def _all_are(values: Any, kinds: Any) -> bool:
    def fits(value: Any, kind: Any) -> bool:
        if isinstance(value, str):
            return (
                isinstance(value, kind) and "\0" not in value and value == value.encode(errors="ignore").decode()
            )
        return isinstance(value, kind) and (value is None or abs(value) < 2**63)

    return all(fits(value, kind) for value, kind in zip(values, kinds, strict=True))


def _parsed(note: dict[str, Any], generation: int = 0) -> Pedigree:
    """What a later release adds is passed over."""
    found = Pedigree(**{name: value for name, value in note.items() if name in Pedigree._fields})
    tables: dict[str, Any] = {name: list(map(tuple, note[name])) for name in _COLUMNS}
    texts = [found.name, found.code_version, found.input_hash, *found.datasets, *found.options.keys()]
    if not (
        generation < MOST_GENERATIONS
        and _all_are(texts, [str] * len(texts))
        and _all_are((found.parent, found.parent_sha256), (_TEXT, _TEXT))
        and _all_are(found.options.values(), [_NUMBER] * len(found.options))
        and all(_all_are(row, kinds) for name, kinds in _COLUMNS.items() for row in tables[name])
        and len({row[:3] for row in tables["figures"]}) == len(found.figures)
    ):
        raise ValueError
    of_parent = _parsed(note["of_parent"], generation + 1) if found.of_parent else None
    return found._replace(**tables, of_parent=of_parent)


def pedigree_of(network: Network) -> Pedigree:
    try:
        return _parsed(network.notes[NOTE])
    except (KeyError, TypeError, ValueError, AttributeError):
        raise PhaseDBError(
            "it does not say how it was trained, as a file from `phasedb train --to` does"
        ) from None


def with_pedigree(network: Network, pedigree: Pedigree) -> Network:
    return network.noted(**{NOTE: pedigree.as_note()})
