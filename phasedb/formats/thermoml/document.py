"""Bytes to an XML tree, with no entity expanded and nothing fetched."""

import codecs
import re
from typing import Any, TypeAlias

from lxml import etree

from phasedb.errors import FileError
from phasedb.formats.limits import MAX_FILE_BYTES

NAMESPACE = "http://www.iupac.org/namespaces/ThermoML"

Element: TypeAlias = Any  # lxml ships no types

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
    b"<\0": "utf-16-le",
    b"\0<": "utf-16-be",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,60}encoding\s*=\s*["']([\w.-]+)""")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def parse(data: bytes, file: str, warnings: list[str]) -> Element:
    """The DataReport element of a file."""
    if len(data) > MAX_FILE_BYTES:
        raise FileError(f"is over the limit of {MAX_FILE_BYTES >> 20} MiB for one file; split it", file)
    text = _decoded(data, file, warnings)
    body = text.lstrip("\ufeff \t\r\n").rstrip("\0\x1a")
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_blank_text=True,
        remove_comments=True,
        collect_ids=False,
    )
    try:
        root = etree.fromstring(body.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        line = (error.lineno or 1) + text.count("\n", 0, max(text.find("<"), 0))
        cause = re.sub(r",? line \d+(, column \d+)?", "", error.msg or "empty").strip()
        raise FileError(f"is not well-formed XML ({cause}); if cut off, fetch it again", file, line) from None
    if root.tag not in ("DataReport", f"{{{NAMESPACE}}}DataReport"):
        raise FileError(f"is not ThermoML: it starts with <{root.tag}>, not <DataReport>", file, root.sourceline)
    if root.getroottree().docinfo.doctype:
        for entity in root.iter(etree.Entity):
            problem = f"the entity {entity.text} is not expanded; write its text in its place"
            raise FileError(problem, file, entity.getparent().sourceline)
    return root


def _decoded(data: bytes, file: str, warnings: list[str]) -> str:
    encoding = next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None:
        declared = _DECLARED.match(data)
        # A declaration that can be read byte by byte is not in UTF-16, whatever it says.
        encoding = declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else "utf-8"
    try:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            text = data.decode(encoding, "surrogateescape")
            line = data.count(b"\n", 0, error.start) + 1
    except (LookupError, UnicodeError):
        raise FileError(f"cannot be read as {encoding}; save it as UTF-8", file, 1) from None
    warnings.append(f"{file}, row {line}: bytes that are not {encoding} were read as Windows-1252")
    return _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def texts(element: Element, name: str) -> list[str]:
    """The texts of the children with a name, each on one line, without the empty ones."""
    found = (" ".join((child.text or "").split()) for child in element.iterchildren("{*}" + name))
    return [text for text in found if text]


def text(element: Element, name: str) -> str | None:
    return next(iter(texts(element, name)), None)


def descendant(element: Element, *names: str) -> Element | None:
    """The first element below with one of the names."""
    return next(element.iterdescendants(*["{*}" + name for name in names]), None)


def descendant_text(element: Element, *names: str) -> str:
    found = descendant(element, *names)
    return "" if found is None else " ".join((found.text or "").split())
