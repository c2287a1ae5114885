"""What the one who trains should know of the data, before the training starts."""

from collections.abc import Iterator

from phasedb.analysis.learning import Corpus
from phasedb.db.standard_data import ADVICE
from phasedb.models.pure.vapor_pressure import NON_VOLATILE

MOST_NAMED = 5


def _some(corpus: Corpus, positions: list[int]) -> str:
    names, more = [corpus.inputs.names[i] for i in positions[:MOST_NAMED]], len(positions) - MOST_NAMED
    return "; ".join(names) + f" and {more:,} more" * (more > 0)


def about_corpus(corpus: Corpus, has_standard_data: bool) -> Iterator[str]:
    inputs = corpus.inputs
    if not has_standard_data and (unread := [i for i in range(len(inputs)) if not corpus.environments(i)]):
        yield f"no structure has been read for {_some(corpus, unread)}. {ADVICE}"
    boiling = {
        i
        for series, found in zip(corpus.series, corpus.observed, strict=True)
        if not isinstance(found, str) and found.lesson == "boiling"
        for i in series.components
    }
    volatile = (i for i in sorted(boiling) if inputs.values.get(("psat", i)) != NON_VOLATILE)
    if estimated := [i for i in volatile if inputs.is_estimate("psat", i)]:
        yield (
            f"the vapour pressure of {_some(corpus, estimated)} is only estimated, and the model may learn "
            "its error. Import a curve, or fit one with `phasedb fit --all --model antoine`"
        )
