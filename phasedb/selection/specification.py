"""What one model read for one mixture: a job's frozen inputs and, at once, their provenance."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from phasedb.analysis.intervals import Spread
from phasedb.db.catalog import Entry
from phasedb.errors import Gap, MissingData, PhaseDBError
from phasedb.hashing import digest
from phasedb.models.inputs import GroupDefinition, Inputs, Key, PsatCorrelation
from phasedb.selection.suitability import Footing


class Choice(NamedTuple):
    """A model as a user asks for it: --model, --params and --set."""

    model: str
    params: tuple[str, ...] = ()
    overrides: tuple[tuple[str, float | str], ...] = ()

    @property
    def by_default(self) -> bool:
        return not self.params and not self.overrides


class Read(NamedTuple):
    origin: str  # stored, negated (an antisymmetric value read backwards), default or set
    value: Any
    column: str | None = None  # of specification_rows, by which it points at a stored row
    row_id: int | None = None
    source: str = ""  # the hash of that row's citation, or the label of its parameter set
    is_estimate: bool = False


def read_of(entry: Entry) -> Read:
    return Read("stored", entry.value, entry.column, entry.id, entry.source, bool(entry.estimate))


def reads_of(key: Key, entry: Entry) -> dict[Key, Read]:
    """A read for each of its rows."""
    reads = {key: read_of(entry)}
    for each in entry.further:
        reads |= reads_of((*key, each.subject[-1]), each)
    return reads


def typed(key: Key, reads: Mapping[Key, Read]) -> Any:
    """A stored value as models take it."""
    value = reads[key].value
    if key[0] != "psat":
        return GroupDefinition(*value) if key[0] == "group" else value
    ranges = [PsatCorrelation(*value)]
    while further := reads.get((*key, len(ranges) + 1)):
        ranges.append(PsatCorrelation(*further.value))
    return ranges if len(ranges) > 1 else ranges[0]


@dataclass(frozen=True, eq=False)
class Specification:
    names: tuple[str, ...]
    cas: tuple[str | None, ...]
    model: str  # empty where stored rows are read, and no model is built
    parameter_set: str | None  # the labels of their versions, separated by commas
    reads: dict[Key, Read]
    spread: Spread | None = None
    refusal: PhaseDBError | None = None  # why the model cannot be built
    warnings: tuple[str, ...] = ()
    named_as: str | None = None  # the same sets, without the versions that their bare names stand for
    doubts: tuple[str, ...] = ()  # warnings that hold only for now, such as of a stale set
    footings: tuple[Footing, ...] = ()  # of the pairs that come from fits

    @property
    def set_names(self) -> str | None:
        return self.named_as or self.parameter_set

    @property
    def gaps(self) -> tuple[Gap, ...]:
        return self.refusal.gaps if isinstance(self.refusal, MissingData) else ()

    @property
    def inputs(self) -> Inputs:
        estimates = {("estimate", *key): True for key, read in self.reads.items() if read.is_estimate}
        return Inputs(self.names, self.cas, {key: typed(key, self.reads) for key in self.reads} | estimates)

    @cached_property
    def hash(self) -> str:
        """Of values and citations, not of row ids: it is the same in every copy of the database."""
        texts = (repr((key, read.origin, read.value, read.source)) for key, read in self.reads.items())
        # SQLite drops the sign of a zero, and PostgreSQL keeps it.
        reads = sorted(text.replace("-0.0,", "0.0,").replace("-0.0)", "0.0)") for text in texts)
        return digest(self.names, self.model, self.parameter_set, reads, str(self.refusal or ""))
