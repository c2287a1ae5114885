"""Why a block, or a point of one, is not imported. The list is fixed so that reasons can be counted."""

from enum import StrEnum


class Reason(StrEnum):
    OTHER_PROPERTY = "other property"
    SOLID = "solid phase"
    OTHER_PHASES = "other phases"
    NOT_MEASURED = "not measured"
    RELATIVE = "relative to a reference state"
    FINITE_DILUTION = "not at infinite dilution"
    BY_VOLUME = "composition by volume"
    NO_MOLAR_MASS = "no molar mass"
    PARTIAL_PRESSURE = "partial pressure only"
    INCOMPLETE = "incomplete state"
    IMPOSSIBLE = "impossible value"
    MALFORMED = "malformed"


class Skip(Exception):
    """A whole block is passed over."""

    def __init__(self, reason: Reason, detail: str | None = None) -> None:
        super().__init__(reason, detail)
        self.reason, self.detail = reason, detail
