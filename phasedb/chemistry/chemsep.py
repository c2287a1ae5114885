"""ChemSep's pure-component file."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple
from xml.etree import ElementTree

from phasedb.chemistry.tables import shipped, source
from phasedb.records import Source

LICENCE = "Artistic-2.0"


class Equation(NamedTuple):
    number: int
    coefficients: tuple[float, ...]
    t_min: float
    t_max: float


class Pure(NamedTuple):
    """One compound of the file, in the file's units (kmol)."""

    element: ElementTree.Element

    @property
    def name(self) -> str:
        return _text(self.element, "CompoundID").lower()

    def number(self, tag: str) -> float | None:
        text = _text(self.element, tag)
        return float(text) if text else None

    def equation(self, tag: str) -> Equation | None:
        node = self.element.find(tag)
        if node is None or not _text(node, "Tmax"):
            return None
        coefficients = tuple(float(_text(node, letter) or 0) for letter in "ABCDE")
        t_min, t_max = float(_text(node, "Tmin")), float(_text(node, "Tmax"))
        return Equation(int(_text(node, "eqno")), coefficients, t_min, t_max)


def _text(element: ElementTree.Element, tag: str) -> str:
    child = element.find(tag)
    return "" if child is None else child.get("value", "")


def pure_source() -> Source:
    return source("Kooijman and Taylor (2021), ChemSep 8.3 pure-component data", "chemicals", LICENCE)


@cache
def compounds() -> dict[str, Pure]:
    """By CAS number. Air, a mixture, is left out."""
    root = ElementTree.parse(shipped("chemicals/Misc/ChemSep8.32.xml")).getroot()
    return {_text(node, "CAS"): Pure(node) for node in root if Pure(node).name != "air"}
