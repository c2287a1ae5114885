"""What precedes the data: the citation and the compounds."""

import re
from dataclasses import dataclass
from functools import cached_property

from phasedb.formats.thermoml.document import Element, descendant, descendant_text, text, texts
from phasedb.molar_mass import molar_mass
from phasedb.records import Compound, Source

_INCHIKEY = re.compile(r"[A-Z]{14}-[A-Z]{10}-[A-Z]")
_REFERENCES = ("{*}RegNum", "{*}nCompIndex")


def read_source(root: Element, fallback: str) -> Source:
    citation = root.find("{*}Citation")
    if citation is None:
        return Source(fallback)
    # The archive writes "Kapoor, S.[Seema]".
    authors = "; ".join(re.sub(r"\s*\[[^][]*\]", "", author) for author in texts(citation, "sAuthor")) or None
    title, journal, volume, pages = (text(citation, name) for name in ("sTitle", "sPubName", "sVol", "sPage"))
    year = re.match(r"[0-9]{4}", text(citation, "yrPubYr") or "")
    doi = re.sub(r"(?i)^(https?://(dx\.)?doi\.org/|doi:\s*)", "", text(citation, "sDOI") or "") or None
    place = ", ".join(filter(None, [" ".join(filter(None, [journal, volume])), pages]))
    parts = [" ".join(filter(None, [authors, year and f"({year[0]})"])), title, place]
    return Source(
        citation=" ".join(part.rstrip(".") + "." for part in parts if part) or doi or fallback,
        doi=doi,
        authors=authors,
        title=title,
        journal=journal,
        year=int(year[0]) if year else None,
        volume=volume,
        pages=pages,
    )


@dataclass(frozen=True)
class Substance:
    """A Compound element, read when a block needs it."""

    element: Element

    @cached_property
    def compound(self) -> Compound:
        element = self.element
        names = [name for tag in ("sCommonName", "sIUPACName", "sCASName") for name in texts(element, tag)]
        inchikey = (text(element, "sStandardInChIKey") or "").upper().removeprefix("INCHIKEY=")
        inchi, formula = text(element, "sStandardInChI"), text(element, "sFormulaMolec")
        digits = (element.findtext("{*}RegNum/{*}nCASRNum") or "").strip().replace("-", "").lstrip("0")
        cas = f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}" if re.fullmatch(r"[0-9]{5,10}", digits) else None
        name, *synonyms = dict.fromkeys(names or [cas or inchikey or inchi or ""])
        return Compound(
            name=name,
            cas=cas,
            inchikey=inchikey if _INCHIKEY.fullmatch(inchikey) else None,
            inchi=inchi,
            smiles=text(element, "sSmiles"),
            formula=formula,
            synonyms=tuple(synonyms),
        )

    @cached_property
    def molar_mass(self) -> float:
        """In kg/mol. NaN for a polymer or a blend, whose formula is not that of one molecule."""
        if descendant(self.element, "polymer", "biomaterial", "MulticomponentSubstance") is not None:
            return float("nan")
        return molar_mass(self.compound.formula, self.compound.inchi)


class Substances:
    """The compounds of a file, found by any of the numbers that blocks refer to them by."""

    def __init__(self, root: Element) -> None:
        self._all = [Substance(element) for element in root.iterchildren("{*}Compound")]
        self._positions: dict[tuple[str, str], set[int]] = {}
        for position, substance in enumerate(self._all):
            for reference in substance.element.iterchildren(*_REFERENCES):
                for number in _numbers(reference):
                    self._positions.setdefault(number, set()).add(position)

    def __getitem__(self, position: int) -> Substance:
        return self._all[position]

    def named_in(self, element: Element) -> list[int]:
        """The positions of the compounds that the children of an element refer to."""
        named = []
        for reference in element.iterchildren(*_REFERENCES):
            found = [self._positions.get(number, set()) for number in _numbers(reference)]
            positions = set.intersection(*found) if found else set()
            if len(positions) != 1:
                raise ValueError(f"row {reference.sourceline} does not refer to exactly one compound")
            named.append(positions.pop())
        return named


def _numbers(element: Element) -> list[tuple[str, str]]:
    if len(element) == 0:
        return [("nCompIndex", (element.text or "").strip())]
    return [(name, number) for name in ("nOrgNum", "nCASRNum") if (number := descendant_text(element, name))]
