"""A ThermoML file to datasets, with an account of every block."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePath

import numpy as np

from phasedb.errors import FileError
from phasedb.formats.limits import MAX_ROWS
from phasedb.formats.thermoml import quantities as q
from phasedb.formats.thermoml.arranging import richer_liquid_first, series
from phasedb.formats.thermoml.composition import Mixture
from phasedb.formats.thermoml.document import Element, parse
from phasedb.formats.thermoml.header import Substances, read_source
from phasedb.formats.thermoml.joining import Point, join
from phasedb.formats.thermoml.points import complete, impossible, measurements, shortfall
from phasedb.formats.thermoml.reasons import Reason, Skip
from phasedb.formats.thermoml.tables import Table, read_table
from phasedb.records import Block, Contents, Dataset, Source


@dataclass
class _Account:
    """What has become of a block so far."""

    element: Element
    datasets: dict[str, None] = field(default_factory=dict)
    left_out: Counter[Reason] = field(default_factory=Counter)
    skipped: Reason | None = None
    notes: list[str] = field(default_factory=list)

    def block(self, number: int) -> Block:
        names = dict.fromkeys((name.text or "").strip() for name in self.element.iter("{*}ePropName"))
        n_values = sum(1 for _ in self.element.iter("{*}PropertyValue"))
        skipped = None
        if not self.datasets:
            skipped = self.skipped or max(self.left_out, key=self.left_out.__getitem__, default=Reason.INCOMPLETE)
        counts = [f"{n} point{'s' * (n != 1)} left out: {reason}" for reason, n in self.left_out.items()]
        notes = self.notes + counts if self.datasets or len(counts) > 1 else self.notes
        return Block(
            label=str(number),
            property="; ".join(names),
            n_values=n_values,
            datasets=tuple(self.datasets),
            skipped=skipped and skipped.value,
            detail="; ".join(notes) or None,
        )


def read_thermoml(data: bytes, file: str) -> Contents:
    """The phase equilibria in a ThermoML file. `file` names it in messages, and its datasets if it has no DOI."""
    contents = Contents()
    root = parse(data, file, contents.warnings)
    if root.xpath("count(*/*[local-name() = 'NumValues'])") > MAX_ROWS:
        raise FileError(f"is over the limit of {MAX_ROWS:,} points for one file; split it", file)
    source = read_source(root, PurePath(file).name)
    substances = Substances(root)
    blocks = [*root.iterchildren("{*}PureOrMixtureData"), *root.iterchildren("{*}ReactionData")]
    accounts = {number: _Account(element) for number, element in enumerate(blocks, 1)}

    systems = defaultdict(list)
    for number, account in accounts.items():
        try:
            table = read_table(account.element, number, substances)
        except Skip as skip:
            account.skipped, account.notes = skip.reason, [skip.detail] if skip.detail else []
        except ValueError as error:
            account.skipped, account.notes = Reason.MALFORMED, [str(error)]
            contents.warnings.append(f"{file}: block {number} is skipped, because {error}")
        else:
            account.notes = table.notes
            alone = table.kind in ("psat", "he", "gamma_inf")
            systems[number if alone else (table.kind, frozenset(table.components), table.liquids)].append(table)

    prefix = source.doi or PurePath(file).stem
    sets = [points for tables in systems.values() for points in join(tables)]
    for points in sorted(sets, key=lambda points: _tables(points)[0].number):
        contents.datasets += _datasets(points, substances, source, prefix, accounts)
    contents.blocks = [account.block(number) for number, account in accounts.items()]
    contents.compounds = list(dict.fromkeys(c for dataset in contents.datasets for c in dataset.compounds))
    contents.reading = [f"ThermoML: {source.citation}", *map(_described, contents.blocks)]
    return contents


def _tables(points: list[Point]) -> list[Table]:
    return sorted({table for point in points for table, _ in point.places}, key=lambda table: table.number)


def _datasets(
    points: list[Point], substances: Substances, source: Source, prefix: str, accounts: dict[int, _Account]
) -> Iterator[Dataset]:
    """The datasets of blocks that belong together. Each point is entered in the accounts of its blocks."""
    tables = _tables(points)
    kind, mixture = tables[0].kind, Mixture(tables[0].components, substances)
    values = measurements([point.values for point in points], mixture)
    wrong = impossible(values)
    keep = ~wrong & complete(kind, values)
    for k in np.flatnonzero(~keep):
        reason = Reason.IMPOSSIBLE if wrong[k] else shortfall(kind, points[k].values, values.x[k, 0], mixture)
        for table, _ in points[k].places:
            accounts[table.number].left_out[reason] += 1
    if not keep.any():
        return
    points = [points[k] for k in np.flatnonzero(keep)]
    values = values if keep.all() else values.take(keep)
    if kind == "lle":
        values = richer_liquid_first(values)

    parts = series(kind, values, t_was_set=not any(q.T in table.properties for table in tables))
    for part, rows in enumerate(parts, 1):
        name = f"{prefix}#{tables[0].number}" + (f".{part}" if len(parts) > 1 else "")
        used = _tables([points[k] for k in rows])
        for table in used:
            accounts[table.number].datasets[name] = None
        yield Dataset(
            name=name,
            kind=kind,
            compounds=tuple(substances[position].compound for position in mixture.components),
            points=values.take(rows) if len(parts) > 1 else values,
            source=source,
            method="; ".join(dict.fromkeys(method for table in used for method in table.methods)) or None,
        )


def _described(block: Block) -> str:
    outcome = f"skipped: {block.skipped}" if block.skipped else ", ".join(block.datasets)
    return f"block {block.label} ({block.property}): {outcome}" + (f" ({block.detail})" if block.detail else "")
