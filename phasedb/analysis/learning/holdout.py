"""Which series a model is trained on, and which test it."""

import hashlib
from collections import defaultdict
from collections.abc import Collection

from phasedb.analysis.learning.corpus import Corpus, Pair
from phasedb.models.network import Network

FEW_ARTICLES = 20


def lot(text: str) -> float:
    """From 0 to 1. It rests on no seed and no other data, so that models are tested on the same pairs."""
    return int(hashlib.sha256(text.encode()).hexdigest()[:8], 16) / 2**32


def trained_series(corpus: Corpus, fraction: float, known: Collection[Pair]) -> list[int]:
    """The usable ones without a held-out pair. Pairs that the model has been trained on before are `known`.

    A pair is held out if only articles of a drawn fraction have measured it. Like the pairs of next year's
    articles, these have no sibling from the same apparatus in the training, and no well-studied pair is lost.
    """
    usable = [i for i, found in enumerate(corpus.observed) if not isinstance(found, str)]
    by_article = len({corpus.series[i].article for i in usable}) >= FEW_ARTICLES
    lots: dict[Pair, float] = defaultdict(float, dict.fromkeys(known, 1.0))
    for series in map(corpus.series.__getitem__, usable):
        for pair in corpus.pairs(series):
            lots[pair] = max(lots[pair], lot(series.article if by_article else "+".join(pair)))
    return [i for i in usable if all(lots[pair] >= fraction for pair in corpus.pairs(corpus.series[i]))]


def roles(corpus: Corpus, network: Network) -> list[str]:
    return [
        f"unused: {found}"
        if isinstance(found, str)
        else ("trained" if network.pairs.issuperset(corpus.pairs(series)) else "held out")
        for series, found in zip(corpus.series, corpus.observed, strict=True)
    ]
