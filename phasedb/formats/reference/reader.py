"""A reference file as records."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any

from phasedb.formats.grid import Comment, Grid
from phasedb.formats.reference import components, correlations, groups, headings, parameters
from phasedb.formats.reference.grounds import read_grounds
from phasedb.formats.reference.table import Layout, ReferenceRow, ReferenceTable, stated_key, tables
from phasedb.models.parameters import Scope
from phasedb.records import (
    PRIORITY_PINNED,
    Assignment,
    Compound,
    Constant,
    Contents,
    Correlation,
    ParameterSet,
    ParameterValue,
)

_HEADERS = (
    "Head constants like 'component,Tc/K,Pc/bar,omega', Antoine constants like 'component,equation,A,B,C', "
    "groups like 'component,scheme,group,count', parameters like 'model,component1,component2,b12/K,b21/K' "
    "and measurements like 'component,T/K,P/kPa'"
)


def refuse_lookalike(grid: Grid) -> None:
    """A table of components with no measured quantity was meant as reference data: shows how that is headed."""
    header = next((row for row in grid.rows if sum(map(bool, row.cells)) > 1), None)
    if header and any(
        (headings.heading(cell).key or "").startswith(("component", "cas")) for cell in header.cells
    ):
        raise grid.error(f"the headings are those of no known table. {_HEADERS}", header.number)


def read_reference(grid: Grid, name: str | None = None, source: str | None = None) -> Contents:
    """In a file with a parameter set, the constants and vapour pressures are pinned by that set.

    `name` and `source` take the place of the file's own lines.
    """
    for key, text in (("set", name), ("citation", source)):
        if text:
            others = [comment for comment in grid.comments if stated_key(comment.text) != key]
            grid = replace(grid, comments=(Comment(0, f"{key}: {text}", ()), *others))
    found = list(tables(grid))
    if not found:
        raise grid.error("there is no header of a reference table. See docs/reference-data.md for the columns")
    reader = _Reader(pins=any(table.layout is Layout.PARAMETERS for table in found))
    reader.contents.warnings += grid.warnings
    for table in sorted(found, key=lambda table: table.layout is Layout.PARAMETERS):
        reader.read(table)
    if len(reader.sets) == 1:
        grounds = tuple(read_grounds(grid, reader.compound))
        reader.sets = {name: replace(found, grounds=grounds) for name, found in reader.sets.items()}
    return reader.finished()


@dataclass
class _Reader:
    pins: bool
    contents: Contents = field(default_factory=Contents)
    compounds: dict[str, Compound] = field(default_factory=dict)  # by name, in lower case
    counts: dict[tuple[Compound, str], dict[str, int]] = field(default_factory=dict)
    curves: dict[Compound, dict[int, Correlation]] = field(default_factory=dict)  # by row
    sets: dict[str, ParameterSet] = field(default_factory=dict)
    values: dict[str, list[ParameterValue]] = field(default_factory=lambda: defaultdict(list))
    seen: dict[Hashable, tuple[Any, int]] = field(default_factory=dict)

    def read(self, table: ReferenceTable) -> None:
        if not table.rows:
            raise table.grid.error("the table has a header and no rows. Add them", table.header)
        read_row = {
            Layout.COMPONENTS: self.component,
            Layout.GROUPS: self.group,
            Layout.INTERACTIONS: self.interaction,
            Layout.PARAMETERS: self.parameter,
        }[table.layout]
        for row in (ReferenceRow(table, each) for each in table.rows):
            row.source()
            read_row(row)
        self.contents.reading.append(f"rows {table.rows[0].number} to {table.rows[-1].number}: {table.layout}")
        if ignored := table.ignored():
            self.warn(f"ignored the columns {', '.join(ignored)}")

    def warn(self, text: str) -> None:
        if text not in self.contents.warnings:
            self.contents.warnings.append(text)

    def is_new(self, key: Hashable, value: Any, row: ReferenceRow, column: str) -> bool:
        """A file may repeat itself, but not contradict itself."""
        if key not in self.seen:
            self.seen[key] = value, row.number
            return True
        earlier, number = self.seen[key]
        if earlier != value:
            raise row.error(f"row {number} gives another value for the same thing. Keep one of them", column)
        return False

    def compound(self, name: str) -> Compound:
        return self.compounds.setdefault(name.casefold(), Compound(name))

    def component(self, row: ReferenceRow) -> None:
        given = components.read_compound(row)
        is_identified = given != Compound(given.name)
        if is_identified and self.is_new(("compound", given.name.casefold()), given, row, "component"):
            self.compounds[given.name.casefold()] = given
        compound, source = self.compound(given.name), row.source()
        priority = PRIORITY_PINNED if self.pins else row.priority()
        constants = list(components.read_constants(row))
        # A mistyped name in a table of vapour pressures or groups must be refused, not made a new component.
        if (is_identified or (constants and not self.pins)) and compound not in self.contents.compounds:
            self.contents.compounds.append(compound)
        for name, value in constants:
            if self.is_new((compound, name), value, row, name if name in row else "value"):
                self.contents.constants.append(Constant(compound, name, value, source, priority))
        if form := correlations.form_of(row):
            curve = correlations.read_correlation(row, form, compound, priority)
            if self.is_new((compound, curve.t_min, curve.t_max), curve.coefficients, row, "a"):
                earlier = self.curves.setdefault(compound, {})
                earlier[row.number] = curve
                if len(earlier) > 1 and not all(one.t_min and one.t_max for one in earlier.values()):
                    problem = f"row {min(earlier)} gives another equation for {compound.name}. Keep one of them"
                    raise row.error(problem, "a")
        for scheme, group, count in groups.read_counts(row):
            if not (counts := self.counts.setdefault((compound, scheme), {})):
                self.contents.assignments.append(Assignment(compound, scheme, counts, source, row.priority()))
            if group in counts:
                column = next(key for key in (scheme, "groups", "group") if key in row)
                raise row.error(f"{group} is counted twice for {compound.name}. Give its total once", column)
            counts[group] = count

    def group(self, row: ReferenceRow) -> None:
        group = groups.read_group(row)
        if self.is_new(("group", group.scheme, group.name), group, row, "group"):
            self.contents.groups.append(group)

    def interaction(self, row: ReferenceRow) -> None:
        for found in groups.read_interactions(row):
            if self.is_new(("interaction", found.scheme, found.m, found.n), found, row, "a"):
                self.contents.interactions.append(found)

    def parameter(self, row: ReferenceRow) -> None:
        model, source = parameters.read_model(row), row.source()
        stem = "-".join(filter(None, (PurePath(row.table.file_name).stem, row.table.grid.sheet)))
        name = row.text("set") or (f"{stem}-{model.name}" if "model" in row else stem)
        found = self.sets.setdefault(name, ParameterSet(name, model.name, source, (), priority=row.priority()))
        if found.model != model.name:
            raise row.error(f"the set {name} is for {found.model}. Give this row another set", "model")
        if source.citation not in found.source.citation:
            joined = replace(found.source, citation=f"{found.source.citation}; {source.citation}", doi=None)
            self.sets[name] = replace(found, source=joined)
        values = list(parameters.read_values(row, model, self.compound, self.warn))
        if not values:
            raise row.error(f"the row has no parameter of {model.name}. Head them like b12/K")
        for value, parameter, column in values:
            ordered, number = value.compounds, value.value
            if parameter.scope in (Scope.SYMMETRIC, Scope.ANTISYMMETRIC) and ordered[0].name > ordered[1].name:
                ordered, number = ordered[::-1], -number if parameter.scope is Scope.ANTISYMMETRIC else number
            key = name, value.name, ordered, value.groups, frozenset(value.system)
            if self.is_new(key, number, row, column):
                self.values[name].append(value)

    def one_curve(self, curves: dict[int, Correlation]) -> Correlation:
        if len(curves) == 1:
            return next(iter(curves.values()))
        number = min(curves, key=lambda number: correlations.distance_from_ambient(curves[number]))
        curve, others = curves[number], ", ".join(str(other) for other in curves if other != number)
        self.warn(
            f"{curve.compound.name} takes one range: row {number} ({curve.t_min:g} to {curve.t_max:g} K), the "
            f"nearest to 1 atm. Left out: row{'s' * (len(curves) > 2)} {others}; to use one, import it alone"
        )
        return curve

    def finished(self) -> Contents:
        contents = self.contents
        for curve in map(self.one_curve, self.curves.values()):
            contents.correlations.append(curve)
            contents.reading.append(f"{curve.compound.name}: {curve.as_given or curve.form}")
        if self.pins:
            constants, curves = tuple(contents.constants), tuple(contents.correlations)
            contents.constants, contents.correlations = [], []
            for name, found in self.sets.items():
                values = tuple(self.values[name])
                contents.parameter_sets.append(
                    replace(found, values=values, pinned_constants=constants, pinned_correlations=curves)
                )
                pinned = f"; it pins {len(constants)} constants and {len(curves)} vapour pressures"
                contents.reading.append(f"set {name}: {len(values)} values for {found.model}{pinned}")
        return contents
