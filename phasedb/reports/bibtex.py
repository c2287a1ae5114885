"""Sources as BibTeX."""

import re
import unicodedata
from collections.abc import Iterable

from sqlalchemy import Connection

from phasedb.db.sources import read_sources
from phasedb.formats.rows import escaped
from phasedb.records import Source
from phasedb.reports.document import Reference


def _latex(text: str) -> str:
    # BibTeX counts braces even after a backslash.
    return escaped(text, "latex").replace(r"\{", r"\textbraceleft{}").replace(r"\}", r"\textbraceright{}")


def _stem(source: Source) -> str:
    """The first author and the year, as far as they are known."""
    letters = unicodedata.normalize("NFKD", source.authors or source.citation).encode("ascii", "ignore").decode()
    word, year = re.search("[A-Za-z]{2,}", letters), re.search(r"\(((?:18|19|20)\d\d)\)", source.citation)
    return f"{word[0].lower() if word else 'source'}{source.year or (year[1] if year else '')}"


def _entry(key: str, source: Source) -> str:
    """A citation that was stored as one text is not taken apart by guesswork."""
    if source.authors and source.title and source.journal and source.year:
        parts = {
            "author": " and ".join(source.authors.split("; ")),
            "title": source.title,
            "journal": source.journal,
            "year": str(source.year),
            "volume": source.volume or "",
            "pages": re.sub("[-–]+", "--", source.pages or ""),
        }
        kind, values = "article", {name: _latex(text) for name, text in parts.items() if text}
        values["title"] = f"{{{values['title']}}}"  # formulae keep their capitals
    else:
        kind, values = (
            "misc",
            {"note": _latex(source.citation), "key": key},
        )  # the key sorts, in place of an author
    if source.doi:
        values["doi"] = re.sub(r"[{}\\\s]", lambda match: f"%{ord(match[0]):02X}", source.doi)
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in values.items())
    return f"@{kind}{{{key},\n{lines}}}\n"


def bibtex(connection: Connection, references: Iterable[Reference]) -> str:
    wanted = list(dict.fromkeys(references))
    found = read_sources(connection, (reference.citation for reference in wanted), by="citation")
    stored = {Reference(source.citation, source.doi): source for source in found.values()}
    entries, taken = [], dict[str, int]()
    for reference in wanted:
        source = stored.get(reference) or Source(*reference)
        stem = _stem(source)
        taken[stem] = taken.get(stem, 0) + 1
        entries.append(_entry(stem if taken[stem] == 1 else f"{stem}-{taken[stem]}", source))
    return "\n".join(entries)
