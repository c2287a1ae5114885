"""Trains one network of the ensemble for a stint of steps. The same stint always gives the same state."""

from __future__ import annotations

import io
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import embedding_bag, silu

from phasedb.analysis.learning.losses import FIRST, LOSSES, SECOND, TorchLiquid, robust
from phasedb.analysis.learning.optimiser import MuonAdam
from phasedb.analysis.learning.syllabus import DRAWN, Syllabus
from phasedb.analysis.learning.teacher import T_RANGE
from phasedb.models import layers
from phasedb.models.batched import Array, Index
from phasedb.models.pure.descriptors import N_SIZES, pair_scales

WIDTH = 160
CONTINUED_RATE = 0.05  # of the learning rates
REHEARSED = 256  # pairs in a step
MEMORY = 5.0  # the weight of a parent's answers beside the new measurements

TorchWeights = dict[str, Tensor]


class Stint(NamedTuple):
    syllabus: Syllabus
    seed: tuple[int, int]  # of the training, and the member's number
    steps: range
    n_steps: int  # in all
    state: bytes | None  # after the stint before
    parent: Mapping[str, Array] | None  # the weights that it started from


def _tensor(values: Any) -> Tensor:
    return torch.tensor(values, dtype=torch.float32)


def _random_weights(n_environments: int) -> TorchWeights:
    weights = {"embedding": 0.05 * torch.randn(2, n_environments, WIDTH)}
    for name, (n_in, n_out) in layers.shapes(WIDTH).items():
        reach = 0 if name == "coefficients" else n_in**-0.5
        weights[name] = torch.empty(n_in, n_out).uniform_(-reach, reach)
        weights[f"{name}_bias"] = torch.empty(1, n_out).uniform_(-reach, reach)
    return weights


def coefficients(weights: TorchWeights, syllabus: Syllabus, systems: Index, rng: np.random.Generator) -> Tensor:
    """(systems, terms, sizes, pairs), before their scales. Each molecule and each pair is worked out once."""
    present, places = np.unique(systems, return_inverse=True)
    rows, amounts = syllabus.molecules.rows[present], syllabus.molecules.amounts[present]
    shown = (amounts[..., 0] > 0) & (rng.random(rows.shape) >= syllabus.hidden[rows])
    n_each = 2 * shown.sum(1)
    embedded = embedding_bag(
        torch.from_numpy((rows[shown][:, None] + [0, len(syllabus.vocabulary)]).ravel()),
        weights["embedding"].flatten(0, 1),
        torch.from_numpy(n_each.cumsum() - n_each),
        mode="sum",
        per_sample_weights=_tensor((amounts[shown] * syllabus.trust[rows[shown], None]).ravel()),
    )
    vectors = layers.encode(weights, embedded, _tensor(syllabus.molecules.traits[present]), silu)
    if syllabus.noise:
        vectors = vectors + syllabus.noise * torch.randn(vectors.shape)
    i, j = (places.reshape(systems.shape)[:, side] for side in (FIRST, SECOND))
    codes, used = np.unique(np.array([i, j, i, j]) * len(present) + np.array([j, i, i, j]), return_inverse=True)
    sides = zip(layers.parts(weights, vectors), np.divmod(codes, len(present)), strict=True)
    own, other = (part.index_select(0, torch.from_numpy(side)) for part, side in sides)
    outputs = layers.couple(weights, own, other, silu).index_select(0, torch.from_numpy(used.ravel()))
    ij, ji, ii, jj = outputs.view(4, len(systems), 3, layers.N_TERMS, N_SIZES)
    return ((ij - ii) + (ji - jj)).permute(0, 2, 3, 1)


def liquid_of(unscaled: Tensor, syllabus: Syllabus, systems: Index) -> TorchLiquid:
    sizes = np.moveaxis(syllabus.molecules.sizes[systems], -1, 0)
    scales = _tensor(pair_scales(sizes[..., FIRST], sizes[..., SECOND]).swapaxes(0, 1))
    return TorchLiquid(_tensor(sizes.swapaxes(0, 1)), unscaled * scales[:, None])


def _deviation(weights: TorchWeights, syllabus: Syllabus, rng: np.random.Generator) -> Tensor:
    # A lesson with few series counts for less, so that one dataset cannot bend the whole model.
    drawn = {name: min(DRAWN[name], 32 * len(lesson.odds)) for name, lesson in syllabus.lessons.items()}
    batches = [syllabus.lessons[name].drawn(n, rng) for name, n in drawn.items()]
    systems = np.concatenate([each for each, _ in batches])
    liquid = liquid_of(coefficients(weights, syllabus, systems, rng), syllabus, systems)
    liquids = map(TorchLiquid, *(part.split(list(drawn.values())) for part in liquid))
    losses = [
        n
        / DRAWN[name]
        * LOSSES[name](own, {column: torch.from_numpy(values) for column, values in points.items()})
        for (name, n), own, (_, points) in zip(drawn.items(), liquids, batches, strict=True)
    ]
    return torch.stack(losses).sum()


def _forgetting(
    weights: TorchWeights, parent: TorchWeights, syllabus: Syllabus, rng: np.random.Generator
) -> Tensor:
    """How far it has moved from its parent, for pairs that the parent was trained on and new pairs of those."""
    pairs = rng.choice(syllabus.remembered, REHEARSED)
    pairs[::2, 1] = rng.choice(syllabus.remembered.ravel(), len(pairs[::2]))
    systems = pairs[:, [0, 1, 0]]
    now, before = (coefficients(each, syllabus, systems, rng) for each in (weights, parent))
    x1 = rng.beta(0.5, 0.5, (REHEARSED, 2))
    t, x = _tensor(rng.uniform(*T_RANGE, x1.shape)), _tensor(np.dstack([x1, 1 - x1, 0 * x1]))
    old = liquid_of(before, syllabus, systems)
    answers = {"t": t, "x": x, "ln_gamma": old.ln_gamma(t, x), "he": old.h_excess(t, x)}
    # A binary's answers leave some coefficients open, and those shape the ternaries.
    drift = robust((now - before)[..., 0], 0.003, 1.0).mean()
    return MEMORY * (LOSSES["taught"](liquid_of(now, syllabus, systems), answers) + 2 * drift)


def advance(stint: Stint) -> bytes:
    """The state after it."""
    torch.set_num_threads(1)  # the members are what runs in parallel
    syllabus, rng = stint.syllabus, np.random.default_rng([*stint.seed, stint.steps.start])
    torch.manual_seed(int(rng.integers(2**31)))
    parent = {name: _tensor(values) for name, values in (stint.parent or {}).items()}
    state = loaded(stint.state) if stint.state else {}
    start = state.get("weights") or parent or _random_weights(len(syllabus.vocabulary))
    weights = {name: values.clone().requires_grad_() for name, values in start.items()}
    optimiser = MuonAdam(weights, state.get("moments"), decays=not parent)
    for step in stint.steps:
        loss = _deviation(weights, syllabus, rng)
        if parent:
            loss = loss + _forgetting(weights, parent, syllabus, rng)
        optimiser.descend(loss, step, stint.n_steps, CONTINUED_RATE if parent else 1.0)
    state = {"weights": {name: values.detach() for name, values in weights.items()}, "moments": optimiser.moments}
    torch.save(state, file := io.BytesIO())
    return file.getvalue()


def loaded(state: bytes) -> dict[str, Any]:
    return torch.load(io.BytesIO(state), weights_only=True)
