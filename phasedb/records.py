"""Plain records: what a file says, in SI units, before the database has seen it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

if TYPE_CHECKING:
    from phasedb.measurements import Kind, Measurements

Part = TypeVar("Part")  # a compound, or the id of a component
Other = TypeVar("Other")

# Of several rows for one property a job reads the one of highest priority, and of those the newest.
PRIORITY_LAB = 100
PRIORITY_BANK = 80  # of `fit --all`: above published sets, and below those that someone has saved or imported
PRIORITY_LIBRARY = 50
PRIORITY_FITTED = 10  # fills a gap
PRIORITY_ESTIMATE = 5
PRIORITY_PINNED = 0  # read only through a parameter set that pins it
ESTIMATE = "Estimate, not data: "  # how the citation of such a row starts; the rest is its method and error


def how_estimated(citation: str) -> str:
    """Empty for what is no estimate."""
    return citation[len(ESTIMATE) :] if citation.startswith(ESTIMATE) else ""


@dataclass(frozen=True)
class Source:
    citation: str
    doi: str | None = None
    licence: str | None = None
    authors: str | None = None  # separated by "; "
    title: str | None = None
    journal: str | None = None
    year: int | None = None
    volume: str | None = None
    pages: str | None = None


@dataclass(frozen=True)
class Compound:
    """A substance as a file names it. With a name alone it is looked up; with an InChIKey it can be created."""

    name: str
    cas: str | None = None
    inchikey: str | None = None
    inchi: str | None = None
    smiles: str | None = None
    formula: str | None = None
    synonyms: tuple[str, ...] = ()


@dataclass(frozen=True)
class Constant:
    compound: Compound
    property: str  # a key of models.pure.constants.PROPERTIES
    value: float
    source: Source
    priority: int = PRIORITY_LAB


@dataclass(frozen=True)
class Correlation:
    """A vapour-pressure correlation in one of models.pure.vapor_pressure.FORMS, in K and Pa."""

    compound: Compound
    form: str
    coefficients: tuple[float, ...]
    t_min: float | None
    t_max: float | None
    source: Source
    priority: int = PRIORITY_LAB
    as_given: str | None = None  # the equation and constants in the source's own form and units
    origin: tuple[str, int] | None = field(default=None, compare=False)  # the file and row, for a refusal to name

    @property
    def equation(self) -> tuple[str, tuple[float, ...], float | None, float | None]:
        return self.form, self.coefficients, self.t_min, self.t_max


@dataclass(frozen=True)
class Assignment:
    """The groups of a compound in one scheme."""

    compound: Compound
    scheme: str
    counts: Mapping[str, int]
    source: Source
    priority: int = PRIORITY_LAB


@dataclass(frozen=True)
class Group:
    """A group's definition: `main_group`, `r` and `q` in UNIFAC, `energy` (J/mol) and `volume` (m3/mol) else."""

    scheme: str
    name: str  # unique within the scheme
    source: Source
    number: int | None = None
    main_group: str | None = None
    r: float | None = None
    q: float | None = None
    energy: float | None = None
    volume: float | None = None


@dataclass(frozen=True)
class Interaction:
    """From main group m to n: psi = exp(-(a + b T + c T^2) / T)."""

    scheme: str
    m: str
    n: str
    a: float
    b: float
    c: float
    source: Source


@dataclass(frozen=True)
class ParameterRow:
    """Where a file gives a value, for a refusal to name."""

    file: str
    number: int
    compounds: tuple[Compound, ...]  # in the order of its digits
    column: str
    blanks: Mapping[str, str]  # the headings of its empty cells, by their keys


@dataclass(frozen=True)
class ParameterValue:
    """One value in its declared unit; `compounds` or `groups` are its indices, in order."""

    name: str
    value: float
    compounds: tuple[Compound, ...] = ()
    groups: tuple[str, ...] = ()
    system: tuple[Compound, ...] = ()  # the one mixture that it holds in, where it does not transfer
    std_error: float | None = None
    origin: ParameterRow | None = field(default=None, compare=False)


class Ground(NamedTuple, Generic[Part]):
    """Behind a fitted pair: the points of one kind and one mixture that hold it."""

    pair: tuple[Part, Part]
    kind: str
    system: frozenset[Part]
    n_points: int
    t_min: float | None
    t_max: float | None
    p_min: float | None
    p_max: float | None
    x_min: float | None  # of the pair's first component in the liquid, counting the pair alone
    x_max: float | None

    def of(self, other: Callable[[Part], Other]) -> Ground[Other]:
        """With its components in another form."""
        return Ground(
            (other(self.pair[0]), other(self.pair[1])), self.kind, frozenset(map(other, self.system)), *self[3:]
        )


def set_key(name: str) -> str:
    """Equal for names that cannot stand for two parameter sets."""
    return "".join(name.split()).lower()


@dataclass(frozen=True)
class ParameterSet:
    name: str
    model: str  # with the mixing rule, or the vapour model that it pins
    source: Source
    values: tuple[ParameterValue, ...]
    pinned_constants: tuple[Constant, ...] = ()
    pinned_correlations: tuple[Correlation, ...] = ()
    priority: int = PRIORITY_LAB
    grounds: tuple[Ground[Compound], ...] = ()


@dataclass(frozen=True)
class Dataset:
    name: str
    kind: Kind
    compounds: tuple[Compound, ...]
    points: Measurements
    source: Source
    method: str | None = None
    # Where P is that of one dissolved gas and not the total: its position from 1, or 0 if only `method` says so.
    partial_pressure_of: int | None = None
    # The reasons, by point from 1, or under None for the whole dataset. They are no part of what it is.
    excluded: Mapping[int | None, str] = field(default_factory=dict, compare=False)
    # The quantities that its authors calculated and did not measure. None leaves it to `method` to say.
    calculated: tuple[str, ...] | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Block:
    """What became of one block of a file: the datasets that hold its values, or why it was skipped."""

    label: str
    property: str
    n_values: int
    datasets: tuple[str, ...] = ()
    skipped: str | None = None  # from a short fixed list, so that reasons can be counted
    detail: str | None = None


@dataclass
class Contents:
    """Everything in one file. It is stored whole or not at all."""

    compounds: list[Compound] = field(default_factory=list)  # declared here: created where unknown
    constants: list[Constant] = field(default_factory=list)
    correlations: list[Correlation] = field(default_factory=list)
    assignments: list[Assignment] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    interactions: list[Interaction] = field(default_factory=list)
    parameter_sets: list[ParameterSet] = field(default_factory=list)
    datasets: list[Dataset] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)  # how the file was understood, for --dry-run
    warnings: list[str] = field(default_factory=list)

    def mentioned(self) -> list[Compound]:
        """Each compound once, the declared ones first."""
        pins = [pin for each in self.parameter_sets for pin in (*each.pinned_constants, *each.pinned_correlations)]
        values = [value for each in self.parameter_sets for value in each.values]
        grounds = [ground for each in self.parameter_sets for ground in each.grounds]
        rows = (*self.constants, *self.correlations, *self.assignments, *pins, *values, *grounds, *self.datasets)
        return list(dict.fromkeys([*self.compounds, *(compound for row in rows for compound in _compounds(row))]))

    def without(self, compounds: Set[Compound]) -> Contents:
        """Less all that is about one of them."""

        def kept(record: Any, *fields: str) -> Any:
            rows = {name: getattr(record, name) for name in fields}
            left = {name: [r for r in rows[name] if compounds.isdisjoint(_compounds(r))] for name in fields}
            return replace(record, **{name: type(rows[name])(left[name]) for name in fields})

        sets = [
            kept(s, "values", "pinned_constants", "pinned_correlations", "grounds") for s in self.parameter_sets
        ]
        rest = kept(self, "compounds", "constants", "correlations", "assignments", "datasets")
        return replace(rest, parameter_sets=[each for each in sets if each.values])


def _compounds(row: Any) -> tuple[Compound, ...]:
    if isinstance(row, Compound):
        return (row,)
    if hasattr(row, "compound"):
        return (row.compound,)
    return (*getattr(row, "compounds", ()), *getattr(row, "system", ()))
