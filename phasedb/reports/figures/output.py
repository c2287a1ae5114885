"""A figure as the bytes of a file, or as a part of a page. The same figure always gives the same bytes."""

import re
import warnings
from contextlib import ExitStack
from io import BytesIO
from typing import Any

from matplotlib import font_manager
from matplotlib.figure import Figure

from phasedb.reports.figures.style import font_families, styled

DPI = 300
FORMATS: dict[str, dict[str, Any]] = {  # with the metadata that would change from run to run, turned off
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}


def render(figure: Figure, format: str) -> bytes:
    buffer = BytesIO()
    with styled(), ExitStack() as stack:
        if missing_characters(figure):  # only then, because the filters belong to all threads
            stack.enter_context(warnings.catch_warnings())
            warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        figure.savefig(buffer, format=format, dpi=DPI, metadata=FORMATS[format])
    if format != "svg":
        return buffer.getvalue()
    # Text stays text, so the reader's machine picks the font.
    return re.sub(rb"(<text style=\"[^\"]*'DejaVu Sans'[^;\"]*)", rb"\1, Verdana, sans-serif", buffer.getvalue())


def missing_characters(figure: Figure) -> str:
    """Those of its text that no installed font has. They are boxes in a PNG or PDF file."""
    holders: list[Any] = [figure, *figure.legends, *figure.axes]
    missing = {c for holder in holders for text in holder.texts for c in text.get_text() if not c.isascii()}
    with styled():
        for family in font_families():
            font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[family])))
            missing = {c for c in missing if not font.get_char_index(ord(c))}
    return "".join(sorted(missing))


def inline_svg(figure: Figure, prefix: str) -> str:
    """An <svg> element whose ids start with the prefix, and whose styles touch nothing else in a page."""
    if not re.fullmatch(r"[\w-]+", prefix, re.ASCII):
        raise ValueError(f"{prefix!r} cannot start an id")
    text = render(figure, "svg").decode()
    text = re.sub(r"<style.*?</style>", "", text[text.index("<svg") :], count=1, flags=re.DOTALL)
    text = text.replace("<svg", '<svg role="img" stroke-linejoin="round"', 1)
    # Inside tags only: users' text may look like an attribute, but it never holds a bare "<".
    return re.sub(r"<[^>]*>", lambda tag: re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{prefix}-", tag[0]), text)
