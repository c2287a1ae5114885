"""From the phases of a block to the kind of equilibrium, and to the field that takes each composition."""

from typing import NamedTuple

from phasedb.formats.thermoml.quantities import FIRST_LIQUID, LIQUID, SECOND_LIQUID, VAPOR
from phasedb.formats.thermoml.reasons import Reason, Skip
from phasedb.measurements import Kind

_FLUID = "Fluid (supercritical or subcritical phases)"
_GASES = ("Gas", "Ideal gas", _FLUID)
_AIR = "Air at 1 atmosphere"


class Equilibrium(NamedTuple):
    kind: Kind
    fields: dict[str, str]  # by ThermoML's name for the phase
    liquids: tuple[str, ...]


def equilibrium(family: Kind, phases: list[str], composed: set[str], n_components: int) -> Equilibrium:
    """`composed` names the phases whose composition the block states."""
    listed = " + ".join(phases)
    phases = [*phases, *sorted(composed - {*phases, ""})]
    if any("crystal" in phase.lower() or phase == "Glass" for phase in phases):
        raise Skip(Reason.SOLID, listed)
    gases = [phase for phase in phases if phase in _GASES]
    liquids = sorted(phase for phase in phases if "liquid" in phase.lower() or phase.startswith("Solution"))
    unknown = set(phases) - {*gases, *liquids, _AIR}
    if len(liquids) > 2 and "Liquid" not in composed:  # the feed, listed beside the liquids it splits into
        liquids = [phase for phase in liquids if phase != "Liquid"]
    if unknown or len(gases) > 1 or len(liquids) not in (1, 2):
        raise Skip(Reason.OTHER_PHASES, listed)

    vapor = dict.fromkeys(gases, VAPOR)
    if family == "azeotrope" and (len(liquids) == 1 or composed <= set(gases)):
        return Equilibrium(family, dict.fromkeys([*phases, ""], LIQUID), ())
    if len(liquids) == 2:
        if family != "vle" or n_components == 1:
            raise Skip(Reason.OTHER_PHASES, listed)
        # Where both liquids have one name, the second is a pure component and has no columns.
        return Equilibrium("lle", {liquids[1]: SECOND_LIQUID} | {liquids[0]: FIRST_LIQUID} | vapor, tuple(liquids))
    if family != "vle":
        return Equilibrium(family, {liquids[0]: LIQUID, "": LIQUID} | vapor, ())
    if not gases and _AIR not in phases:
        raise Skip(Reason.OTHER_PHASES, listed)
    return Equilibrium("psat" if n_components == 1 else "vle", {liquids[0]: LIQUID} | vapor, ())
