"""ChemSep's pure-component file."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple
from xml.etree import ElementTree

from phasedb.chemistry.tables import CasTable, shipped


class ChemSepEquation(NamedTuple):
    number: int
    coefficients: tuple[float, ...]
    t_min: float
    t_max: float


class _PureData(CasTable):
    def row(self, cas: str) -> dict[str, float]:
        """By tag, in the file's units (kmol)."""
        nodes = compounds().get(cas, ())
        return {node.tag: float(text) for node in nodes if "units" in node.attrib and (text := node.get("value"))}


PURE = _PureData(
    "chemicals/Misc/ChemSep8.32.xml", "Kooijman and Taylor (2021), ChemSep 8.3 pure-component data", "Artistic-2.0"
)


@cache
def compounds() -> dict[str, ElementTree.Element]:
    """By CAS number. Air, a mixture, is left out."""
    root = ElementTree.parse(shipped(PURE.path)).getroot()
    return {_text(node, "CAS"): node for node in root if name_of(node) != "air"}


def name_of(compound: ElementTree.Element) -> str:
    return _text(compound, "CompoundID").lower()


def equation(cas: str, tag: str) -> ChemSepEquation | None:
    node = compounds()[cas].find(tag) if cas in compounds() else None
    if node is None or not _text(node, "Tmax"):
        return None
    coefficients = tuple(float(_text(node, letter) or 0) for letter in "ABCDE")
    t_min, t_max = float(_text(node, "Tmin")), float(_text(node, "Tmax"))
    return ChemSepEquation(int(_text(node, "eqno")), coefficients, t_min, t_max)


def _text(element: ElementTree.Element, tag: str) -> str:
    child = element.find(tag)
    return "" if child is None else child.get("value", "")
