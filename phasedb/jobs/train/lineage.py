"""What `trace` and `show` tell of a trained model: its training, its sources, and those of its ancestors."""

from collections.abc import Iterator
from typing import NamedTuple

from phasedb.jobs.train.pedigree import Pedigree


class Told(NamedTuple):
    what: str
    subject: str
    value: str
    source: str | None = None
    doi: str | None = None
    licence: str | None = None


def lineage(name: str, first: Pedigree, in_full: bool = True) -> Iterator[Told]:
    """In full, it has the figures and the sources, which may be thousands."""
    pedigree: Pedigree | None = first
    while pedigree:
        yield from (Told(f"training {what}", name, value) for what, value in pedigree.facts())
        if in_full and pedigree is first:
            yield from (Told("figure", *figure) for figure in pedigree.figures_in_words())
        for citation, doi, licence, n_trained, n_held_out in pedigree.sources if in_full else ():
            value = f"datasets: {n_trained:,} trained on, {n_held_out:,} held out"
            yield Told("training source", name, value, citation, doi, licence)
        if pedigree.parent:
            yield Told("parent", name, f"{pedigree.parent} (SHA-256 {pedigree.parent_sha256})")
        name, pedigree = pedigree.parent or "", pedigree.of_parent
