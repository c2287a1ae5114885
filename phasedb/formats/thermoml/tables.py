"""One PureOrMixtureData block as a table, whichever of its columns are constraints, variables or properties."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from phasedb.formats.thermoml import quantities as q
from phasedb.formats.thermoml.document import Element, descendant, descendant_text, local_name, text
from phasedb.formats.thermoml.header import Substances
from phasedb.formats.thermoml.numbers import Column, Row, constraint, read_rows
from phasedb.formats.thermoml.phases import equilibrium
from phasedb.formats.thermoml.quantities import Quantity
from phasedb.formats.thermoml.reasons import Reason, Skip
from phasedb.measurements import Kind

_ATMOSPHERE = 101325.0
_NAMES = (
    "ePropName",
    "eTemperature",
    "ePressure",
    "eComponentComposition",
    "eSolventComposition",
    "eMiscellaneous",
    "eBioVariables",
    "eParticipantAmount",
)


@dataclass(eq=False)
class Table:
    number: int  # the block's position in the file, from 1
    kind: Kind
    components: tuple[int, ...]
    liquids: tuple[str, ...]  # ThermoML's names for two liquids
    conditions: frozenset[Quantity]  # constraints and variables
    properties: frozenset[Quantity]
    rows: list[Row]
    methods: list[str]
    notes: list[str] = field(default_factory=list)

    @property
    def quantities(self) -> frozenset[Quantity]:
        return self.conditions | self.properties


class _Heading(NamedTuple):
    """A Constraint, Variable or Property, in ThermoML's words."""

    element: Element
    name: str
    phase: str
    component: int | None
    solvent: tuple[int, ...]


def read_table(block: Element, number: int, substances: Substances) -> Table:
    """Raises Skip for a block of another kind, and ValueError for one that contradicts itself."""
    family, elements, notes = _properties(block)
    components = _components(block, substances)
    properties = [_heading(element, substances) for element in elements]
    conditions = [_heading(element, substances) for element in block.iterchildren("{*}Constraint", "{*}Variable")]
    headings = properties + conditions
    for heading in headings:
        if not {heading.component, *heading.solvent} <= {None, *components}:
            raise ValueError(f"row {heading.element.sourceline} names a compound that is not in the mixture")

    phases = [descendant_text(phase, "ePhase") for phase in block.iterchildren("{*}PhaseID")]
    composed = {heading.phase for heading in headings if _name(heading) in q.RATIOS}
    kind, fields, liquids = equilibrium(family, phases, composed, len(components))
    if kind == "he" and any(heading.name.startswith("Solvent:") for heading in conditions):
        raise Skip(Reason.RELATIVE, "may be the heat of mixing with a solvent that was mixed beforehand")
    if kind == "gamma_inf":
        if properties[0].component is None:
            raise ValueError("the activity coefficient names no component")
        components = tuple(sorted(components, key=lambda component: component != properties[0].component))
    if kind != "psat" and len(components) == 1:
        raise ValueError("a property of mixtures is given for one component")

    quantities = [_quantity(heading, headings, components, fields) for heading in headings]
    if len(set(quantities)) < len(quantities):
        raise ValueError("two columns hold the same quantity")
    constants: Row = {}
    columns = {}
    for heading, quantity in zip(headings, quantities, strict=True):
        if local_name(heading.element) == "Constraint":
            constants[quantity] = constraint(heading.element, quantity)
        else:
            tag = "nVarNumber" if local_name(heading.element) == "Variable" else "nPropNumber"
            if (key := (tag, text(heading.element, tag) or "")) in columns:
                raise ValueError(f"row {heading.element.sourceline} repeats the number of a column")
            columns[key] = Column(quantity, heading.element)
    if q.P not in quantities and any(heading.name == q.NORMAL_BOILING for heading in properties):
        constants[q.P] = (_ATMOSPHERE, math.nan)

    return Table(
        number=number,
        kind=kind,
        components=components,
        liquids=liquids,
        conditions=frozenset([*quantities[len(properties) :], *constants]),
        properties=frozenset(quantities[: len(properties)]),
        rows=read_rows(block, columns, constants),
        methods=[
            method for element in elements if (method := descendant_text(element, "eMethodName", "sMethodName"))
        ],
        notes=notes,
    )


def _properties(block: Element) -> tuple[Kind, list[Element], list[str]]:
    """The properties to read, all of one family, and notes on the others."""
    chosen: Kind | None = None
    elements, refused = [], []
    for element in block.iterchildren("{*}Property"):
        name = descendant_text(element, "ePropName")
        family = q.family(name)
        reason = _objection(element, name, family)
        if reason is None and chosen is not None and (family != chosen or family == "gamma_inf"):
            reason = Reason.OTHER_PROPERTY
        if reason is None:
            chosen = family
            elements.append(element)
        else:
            refused.append((name, reason))
    if chosen is None:
        raise Skip(refused[0][1] if refused else Reason.MALFORMED)
    return chosen, elements, [f"{name} left out: {reason}" for name, reason in refused]


def _objection(element: Element, name: str, family: Kind | None) -> Reason | None:
    if family is None:
        return Reason.BY_VOLUME if q.by_volume(name) else Reason.OTHER_PROPERTY
    if descendant(element, "Prediction", "CriticalEvaluation") is not None:
        return Reason.NOT_MEASURED
    if not (text(element, "ePresentation") or "Direct").startswith("Direct"):
        return Reason.RELATIVE
    if family in ("he", "gamma_inf") and not (text(element, "eStandardState") or "Pure").startswith("Pure"):
        return Reason.RELATIVE
    return None


def _components(block: Element, substances: Substances) -> tuple[int, ...]:
    components = tuple(
        position for element in block.iterchildren("{*}Component") for position in substances.named_in(element)
    )
    compounds = [substances[position].compound for position in components]
    if not compounds or len(compounds) != len(block.findall("{*}Component")):
        raise ValueError("the components are not stated")
    if not all(compound.name for compound in compounds):
        raise ValueError("a component has neither a name nor an identifier")
    if len({compound.inchikey or compound.cas or compound.name.lower() for compound in compounds}) < len(
        compounds
    ):
        raise ValueError("two components are the same compound")
    if block.find("{*}AuxiliarySubstance") is not None:
        raise Skip(Reason.INCOMPLETE, "the amount of an auxiliary substance is not stated")
    return components


def _heading(element: Element, substances: Substances) -> _Heading:
    subject = descendant(element, "Property-MethodID", "VariableID", "ConstraintID")
    named = [] if subject is None else substances.named_in(subject)
    solvent = element.find("{*}Solvent")
    return _Heading(
        element,
        name=descendant_text(element, *_NAMES),
        phase=descendant_text(element, "ePropPhase", "eVarPhase", "eConstraintPhase"),
        component=named[0] if named else None,
        solvent=() if solvent is None else tuple(substances.named_in(solvent)),
    )


def _name(heading: _Heading) -> str:
    return q.RENAMED.get(heading.name, heading.name)


def _quantity(
    heading: _Heading, headings: list[_Heading], components: tuple[int, ...], fields: dict[str, str]
) -> Quantity:
    name, component = _name(heading), heading.component
    # The archive writes a partial pressure as the pressure of one component.
    if name in (q.P.name, q.PARTIAL_PRESSURE) and component is not None and len(components) > 1:
        return Quantity(q.PARTIAL_PRESSURE, component=component)
    if name not in q.RATIOS:
        plain = component is None or name != heading.name
        return Quantity(name) if plain else Quantity(name, heading.phase, component or 0)
    if component is None or heading.phase not in fields:
        raise ValueError(f"the composition in row {heading.element.sourceline} names no component or no phase")
    whole = q.RATIOS[name].whole
    solvent = set() if whole is q.Whole.PHASE else _solvent(heading, headings, components)
    if whole is q.Whole.REST_OF_SOLVENT:
        solvent.discard(component)
    return Quantity(name, fields[heading.phase], component, tuple(sorted(solvent)))


def _solvent(heading: _Heading, headings: list[_Heading], components: tuple[int, ...]) -> set[int]:
    """As the column states it, else as the block does, else whatever is not given as a solute."""
    if len(components) == 2:
        return set(components)
    if stated := heading.solvent or next((other.solvent for other in headings if other.solvent), ()):
        return set(stated)
    solutes = {
        other.component
        for other in headings
        if other.phase == heading.phase and _name(other) in q.RATIOS and not other.name.startswith("Solvent:")
    }
    return set(components) - solutes
