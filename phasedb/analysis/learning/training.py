"""From a corpus to a trained and calibrated ensemble, in stints that survive an interruption."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from phasedb.analysis.learning.assessment import calibration
from phasedb.analysis.learning.corpus import Corpus
from phasedb.analysis.learning.holdout import trained_series
from phasedb.analysis.learning.syllabus import Syllabus, syllabus_of
from phasedb.errors import PhaseDBError
from phasedb.models.batched import Array
from phasedb.models.network import Network

MEMBERS = 6
STUDIED_ARTICLES = 3  # from which on no single one can bend the fit, so that its residuals are fair errors
STINT = 250  # steps between checkpoints
MIN_STEPS, MAX_STEPS = 400, 7000

# Starts function(work), here or elsewhere, and gives what waits for its result.
Launch = Callable[[Callable[[Any], Any], Any], Callable[[], Any]]


class Schedule(NamedTuple):
    seed: int = 0
    holdout: float = 0.1
    steps: int | None = None  # of each member; by default, as the amount of data asks
    members: int | None = None


def train(
    corpus: Corpus,
    schedule: Schedule,
    parent: Network | None = None,
    progress: Callable[[float], None] | None = None,
    checkpoints: Path | None = None,
    launch: Launch = partial,
) -> Network:
    """The result is the same wherever the stints run, and however often it is resumed."""
    if not find_spec("torch"):
        raise PhaseDBError('Training needs PyTorch. In the project\'s folder, run: pip install ".[train]"')
    if parent and schedule.members not in (None, parent.n_members):
        raise PhaseDBError(f"A continued model has as many members as its parent: {parent.n_members}")
    trained = trained_series(corpus, schedule.holdout, parent.pairs if parent else ())
    if not trained:
        reasons = {found if isinstance(found, str) else "it is held out" for found in corpus.observed}
        raise PhaseDBError(f"No dataset is left to learn from: {'; or '.join(sorted(reasons)) or 'there is none'}")
    steps = schedule.steps or min(max(len(trained) // 2, MIN_STEPS), MAX_STEPS)
    syllabus = syllabus_of(corpus, trained, parent, steps, np.random.default_rng(schedule.seed))
    starts = _inherited(parent, len(syllabus.vocabulary)) if parent else [None] * (schedule.members or MEMBERS)
    members = _trained_members(syllabus, schedule.seed, steps, starts, progress, checkpoints, launch)
    weights = _packed({name: np.array([member[name] for member in members]) for name in members[0]}, syllabus)
    about = {"vocabulary": syllabus.vocabulary} | _learned_from(corpus, trained, parent)
    inherited = parent.about.get("calibration") if parent else None
    return Network.of(
        weights, about | {"calibration": calibration(corpus, Network.of(weights, about, {})) or inherited}, {}
    )


def _trained_members(
    syllabus: Syllabus,
    seed: int,
    steps: int,
    starts: Sequence[Mapping[str, Array] | None],
    progress: Callable[[float], None] | None,
    checkpoints: Path | None,
    launch: Launch,
) -> list[dict[str, Array]]:
    from phasedb.analysis.learning.member import Stint, advance, loaded

    reached = [_resumed(checkpoints, member) for member in range(len(starts))]
    running: deque[tuple[int, int, Callable[[], bytes]]] = deque()

    def go_on(member: int) -> None:
        done, state = reached[member]
        if ahead := range(done, min(done + STINT, steps)):
            stint = Stint(syllabus, (seed, member), ahead, steps, state, starts[member])
            running.append((member, ahead.stop, launch(advance, stint)))

    for member in range(len(starts)):
        go_on(member)
    while running:
        if progress:
            progress(sum(done for done, _ in reached) / (steps * len(starts)))
        member, done, result = running.popleft()
        reached[member] = done, (state := result())
        if checkpoints:
            (draft := checkpoints / "draft").write_bytes(done.to_bytes(8) + state)
            draft.replace(checkpoints / f"member-{member}")
        go_on(member)
    return [{name: w.numpy() for name, w in loaded(state)["weights"].items()} for _, state in reached]


def _resumed(checkpoints: Path | None, member: int) -> tuple[int, bytes]:
    if checkpoints and (path := checkpoints / f"member-{member}").exists():
        data = path.read_bytes()
        return int.from_bytes(data[:8]), data[8:]
    return 0, b""


def _inherited(parent: Network, n_environments: int) -> list[Any]:
    """Each member's weights, with an embedding of zero for the environments that are new."""
    weights = {name: values.astype(np.float32) for name, values in parent.stored_weights.items()}
    embedding = weights["embedding"] * weights.pop("embedding_scale")
    weights["embedding"] = np.pad(embedding, [(0, 0), (0, 0), (0, n_environments - embedding.shape[2]), (0, 0)])
    return [{name: values[member] for name, values in weights.items()} for member in range(parent.n_members)]


def _packed(weights: Mapping[str, Array], syllabus: Syllabus) -> dict[str, Any]:
    """In 16 bits, and the embeddings, which are most of the file, in 8."""
    embedding = weights["embedding"] * syllabus.trust[:, None]
    scale = (np.abs(embedding).max(-1, keepdims=True) / 127 + 1e-12).astype(np.float32)
    small = {"embedding": np.rint(embedding / scale).astype(np.int8), "embedding_scale": scale}
    return {name: values.astype(np.float16) for name, values in weights.items()} | small


def _learned_from(corpus: Corpus, trained: Sequence[int], parent: Network | None) -> dict[str, Any]:
    series = [corpus.series[i] for i in trained]
    molecules = {corpus.skeletons[k]: corpus.environments(k) for each in series for k in each.components}
    pairs = {pair for each in series for pair in corpus.pairs(each)}
    of_binaries = {(corpus.pairs(each)[0], each.article) for each in series if corpus.tells_gibbs(each)}
    studied = {pair for pair, n in Counter(pair for pair, _ in of_binaries).items() if n >= STUDIED_ARTICLES}
    if parent:
        skeletons = parent.about["skeletons"]
        molecules |= zip(skeletons, parent.molecules, strict=True)
        pairs |= parent.pairs
        studied |= {(skeletons[i], skeletons[j]) for i, j in parent.about.get("studied", ())}
    places = {skeleton: i for i, skeleton in enumerate(sorted(molecules))}
    names = {name: i for i, name in enumerate(sorted({name for each in molecules.values() for name in each}))}
    return {
        "skeletons": list(places),
        "pairs": sorted((places[first], places[second]) for first, second in pairs),
        "studied": sorted((places[first], places[second]) for first, second in studied),
        "environments": list(names),
        "molecules": [[v for name, n in sorted(molecules[s].items()) for v in (names[name], n)] for s in places],
    }
