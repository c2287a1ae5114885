"""What ThermoML has no place for: the name and source of one dataset, kept in a processing instruction."""

import json
from dataclasses import asdict
from typing import NamedTuple

from lxml import etree

from phasedb.formats.thermoml.document import Element
from phasedb.records import Source

_TARGET = "phasedb"


class Annotation(NamedTuple):
    name: str
    method: str | None
    source: Source


def annotate(block: Element, annotation: Annotation) -> None:
    fields = annotation._asdict() | {"source": asdict(annotation.source)}
    block.insert(0, etree.ProcessingInstruction(_TARGET, json.dumps(fields).replace(">", r"\u003e")))


def annotation_of(block: Element) -> Annotation | None:
    for instruction in block.iterchildren(etree.ProcessingInstruction):
        if instruction.target == _TARGET:
            try:
                fields = json.loads(instruction.text)
                found = Annotation(fields["name"], fields["method"], Source(**fields["source"]))
                texts = [value for name, value in fields["source"].items() if name != "year"]
                sound = all(isinstance(value, str | None) for value in [found.name, found.method, *texts])
                if sound and found.name and found.source.citation and isinstance(found.source.year, int | None):
                    return found
            except (ValueError, TypeError, KeyError, RecursionError):
                pass
            raise ValueError(f"the instruction in row {instruction.sourceline} is damaged")
    return None
