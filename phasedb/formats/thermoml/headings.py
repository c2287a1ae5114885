"""What a column of a block holds: from a Constraint, Variable or Property to a Measurand."""

from typing import NamedTuple

from phasedb.formats.thermoml import quantities as q
from phasedb.formats.thermoml.document import Element, descendant, descendant_text, local_name
from phasedb.formats.thermoml.header import Substances
from phasedb.formats.thermoml.quantities import Measurand
from phasedb.quantities import SCALARS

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


class BlockHeading(NamedTuple):
    """In ThermoML's words."""

    element: Element
    name: str
    phase: str
    component: int | None
    solvent: tuple[int, ...]

    @property
    def meaning(self) -> str:
        if self.name in q.PROPERTIES and local_name(self.element) == "Property":
            return q.PROPERTIES[self.name].name
        return q.RENAMED.get(self.name, self.name)

    @property
    def of_solvent(self) -> bool:
        return self.name.startswith("Solvent:")


def read_heading(element: Element, components: tuple[int, ...], substances: Substances) -> BlockHeading:
    subject = descendant(element, "Property-MethodID", "VariableID", "ConstraintID")
    named = [] if subject is None else substances.named_in(subject)
    solvent = [
        position for listed in element.iterchildren("{*}Solvent") for position in substances.named_in(listed)
    ]
    if not {*named, *solvent} <= {*components}:
        raise ValueError(f"row {element.sourceline} names a compound that is not in the mixture")
    name = descendant_text(element, *_NAMES)
    solutes = [component for component in components if component not in solvent]
    if not named and name in q.RATIOS and q.RATIOS[name].whole is q.Whole.REST_OF_SOLVENT and len(solutes) == 1:
        named = solutes  # a molality that names only its solvent
    phase = descendant_text(element, "ePropPhase", "eVarPhase", "eConstraintPhase")
    return BlockHeading(element, name, phase, named[0] if named else None, tuple(solvent))


def quantity_of(
    heading: BlockHeading, headings: list[BlockHeading], components: tuple[int, ...], fields: dict[str, str]
) -> Measurand:
    """`headings` are all those of the block, and `fields` says where the composition of each phase goes."""
    name, component = heading.meaning, heading.component
    if len(components) == 1:
        if name in q.RATIOS:
            raise ValueError("a composition is given for one component")
        return q.P if name == q.PARTIAL_PRESSURE else Measurand(name)
    # The archive writes a partial pressure as the pressure of one component.
    if name in (q.P.name, q.PARTIAL_PRESSURE) and component is not None:
        return Measurand(q.PARTIAL_PRESSURE, component=component)
    if name in SCALARS:
        return Measurand(name)
    if name != q.PARTIAL_PRESSURE and name not in q.RATIOS:
        return Measurand(name, heading.phase, -1 if component is None else component)
    if component is None or heading.phase not in fields:
        raise ValueError(f"the column in row {heading.element.sourceline} names no component or no phase")
    whole = q.RATIOS[name].whole
    solvent = set() if whole is q.Whole.PHASE else _solvent(heading, headings, components)
    if whole is q.Whole.REST_OF_SOLVENT:
        solvent.discard(component)
    return Measurand(name, fields[heading.phase], component, tuple(sorted(solvent)))


def _solvent(heading: BlockHeading, headings: list[BlockHeading], components: tuple[int, ...]) -> set[int]:
    """As the column states it, else as the block does, else whatever is not given as a solute."""
    if len(components) == 2:
        return set(components)
    if stated := heading.solvent or next((other.solvent for other in headings if other.solvent), ()):
        return set(stated)
    solutes = {
        other.component
        for other in headings
        if other.phase == heading.phase and other.meaning in q.RATIOS and not other.of_solvent
    }
    return set(components) - solutes
