"""Muon (Jordan et al. 2024) for the hidden layers, and AdamW for the rest.

PyTorch's own Muon works in 16 bits, which most processors only emulate, and torch.optim takes seconds to load.
"""

from collections.abc import Mapping

import torch
from torch import Tensor

HIDDEN_RATE, EMBEDDING_RATE, OTHER_RATE = 1e-2, 1e-2, 3e-3
EMBEDDING_DECAY, OTHER_DECAY = 0.6, 0.15
WARM_STEPS = 60
COOLING_SHARE = 0.7  # of the steps, in which the rates fall to zero


def _orthogonalised(matrix: Tensor) -> Tensor:
    """By Newton-Schulz steps, with Muon's coefficients."""
    if matrix.shape[0] > matrix.shape[1]:
        return _orthogonalised(matrix.T).T
    matrix = matrix / (matrix.norm() + 1e-7)
    for _ in range(4):
        gram = matrix @ matrix.T
        matrix = torch.addmm(matrix, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), matrix, beta=3.4445)
    return matrix


class MuonAdam:
    def __init__(self, weights: Mapping[str, Tensor], moments: dict[str, Tensor] | None, decays: bool) -> None:
        self.weights, self.decays = weights, decays
        self.moments = moments or {name: torch.zeros(2, *values.shape) for name, values in weights.items()}

    def descend(self, loss: Tensor, step: int, n_steps: int, factor: float) -> None:
        gradients = torch.autograd.grad(loss, list(self.weights.values()))
        norm = torch.stack([gradient.norm() for gradient in gradients]).norm().item()
        if not norm < torch.inf:
            return
        factor *= min((step + 1) / min(WARM_STEPS, n_steps / 4), 1, (1 - step / n_steps) / COOLING_SHARE + 0.01)
        for (name, values), gradient in zip(self.weights.items(), gradients, strict=True):
            gradient, (mean, square) = gradient / max(norm, 1), self.moments[name]
            if min(values.shape) >= 64:
                rate = HIDDEN_RATE
                direction = _orthogonalised(gradient.lerp(mean.lerp_(gradient, 0.05), 0.95))
                length = max(1, values.shape[1] / values.shape[0]) ** 0.5
            else:
                rate = EMBEDDING_RATE if name == "embedding" else OTHER_RATE
                square.mul_(0.99).addcmul_(gradient, gradient, value=0.01)
                direction = mean.lerp_(gradient, 0.1) / square.sqrt().add_(1e-8)
                length = (1 - 0.99 ** (step + 1)) ** 0.5 / (1 - 0.9 ** (step + 1))
            decay = self.decays * (EMBEDDING_DECAY if name == "embedding" else OTHER_DECAY)
            values.data.mul_(1 - factor * rate * decay).sub_(direction, alpha=factor * rate * length)
