"""How far a liquid is from each sort of observation, in PyTorch. Arrays are (series, points, components).

Every loss grows linearly and then only logarithmically, so that a wrong dataset has little say.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from phasedb.models.activity.learned import SIZE_EXPONENT, temperature_terms
from phasedb.physics import R

FIRST, SECOND = [0, 0, 1], [1, 2, 2]  # the components of a ternary's pairs
_AS_FIRST, _AS_SECOND = torch.eye(3)[FIRST], torch.eye(3)[SECOND]
_TRIAL_X1 = torch.sigmoid(torch.tensor([-7, -4.5, -3, -2, -1.2, -0.6, 0, 0.6, 1.2, 2, 3, 4.5, 7]))
_TRIALS = torch.stack([_TRIAL_X1, 1 - _TRIAL_X1, 0 * _TRIAL_X1], -1)
TRACE = 0.004  # a ternary's fractions below this are mostly noise

Points = Mapping[str, Tensor]


class TorchLiquid(NamedTuple):
    """The equations of models.activity.learned, for a ternary in each series."""

    sizes: Tensor  # (series, sizes, 3)
    coefficients: Tensor  # (series, terms, sizes, pairs)

    def _energies(self, terms: np.ndarray) -> Tensor:
        along = torch.from_numpy(np.moveaxis(terms, 0, -1)).to(self.sizes.dtype)
        return (along @ self.coefficients.flatten(2)).unflatten(2, self.coefficients.shape[2:])

    def ln_gamma(self, t: Tensor, x: Tensor) -> Tensor:
        energies, inverse = self._energies(temperature_terms(t.numpy())), 1 / (x @ self.sizes.mT)
        first, second = x[..., FIRST], x[..., SECOND]
        by_pair = (energies * inverse[..., None]).sum(2)
        by_size = (energies * (first * second)[:, :, None]).sum(3) * inverse**2
        r = self.sizes[:, :1] ** SIZE_EXPONENT
        share = r / (x @ r.mT)
        ln_gamma = 1 - share + share.log() - by_size @ self.sizes
        return ln_gamma + (by_pair * second) @ _AS_FIRST + (by_pair * first) @ _AS_SECOND

    def ln_activity(self, t: Tensor, x: Tensor) -> Tensor:
        return _ln(x) + self.ln_gamma(t, x)

    def h_excess(self, t: Tensor, x: Tensor) -> Tensor:
        T = t.double().numpy()
        energies = self._energies(R * T**2 * (temperature_terms(T - 0.5) - temperature_terms(T + 0.5)))
        return ((energies * (x[..., FIRST] * x[..., SECOND])[:, :, None]).sum(3) / (x @ self.sizes.mT)).sum(2)


def _ln(x: Tensor) -> Tensor:
    return x.clamp_min(1e-12).log()


def robust(residual: Tensor, small: float, large: float) -> Tensor:
    """Quadratic up to `small`, linear up to `large`, and logarithmic beyond."""
    return large * torch.log1p(((residual**2 + small**2).sqrt() - small) / large)


def _boiling(liquid: TorchLiquid, points: Points) -> Tensor:
    t, x = points["t"], points["x"]
    ln_activity = liquid.ln_activity(t, x)
    ln_partial = ln_activity + points["ln_psat"] - 100 * (x <= 0)
    ln_p = ln_partial.logsumexp(-1)
    in_y = (points["has_y"] * robust((ln_partial - ln_p[..., None]).exp() - points["y"], 0.003, 0.05)).sum(-1)
    deviation = (points["weight"] * (6 * robust(ln_p - points["ln_p"], 0.005, 0.15) + 3 * in_y)).mean()
    # The liquid was one phase, so another one lies above its tangent plane.
    trial = (_ln(x) + torch.randn(x.shape)).softmax(-1)
    above = (trial * (liquid.ln_activity(t, trial) - ln_activity)).sum(-1)
    if_ideal = (trial * (_ln(trial) - _ln(x))).sum(-1) + 1e-3
    return deviation + robust(torch.relu(0.03 - above / if_ideal), 0.02, 0.3).mean()


def _dilution(liquid: TorchLiquid, points: Points) -> Tensor:
    return 1.5 * robust(liquid.ln_gamma(points["t"], points["x"])[..., 0] - points["ln_gamma"], 0.03, 0.6).mean()


def _enthalpy(liquid: TorchLiquid, points: Points) -> Tensor:
    return 1.5e-3 * robust(liquid.h_excess(points["t"], points["x"]) - points["he"], 15, 300).mean()


def _tie_line(liquid: TorchLiquid, points: Points) -> Tensor:
    t, one, other = points["t"], points["x"], points["other"]
    middle, least = (one + other) / 2, torch.minimum(one, other).clamp_min(0)
    x = torch.cat([one, other, middle], 1)
    ln_activity = liquid.ln_activity(t.repeat(1, 3), x)
    floor = torch.where(middle[..., 2:] > 0, TRACE, 1e-7)
    weight = least / (least + floor) * (0.3 + torch.maximum(one, other))
    in_one, in_other, _ = ln_activity.chunk(3, 1)
    unequal = (weight * robust(in_one - in_other, 0.03, 0.5)).sum(-1).mean()

    def saved_by_mixing(ln_a: Tensor) -> Tensor:
        of_one, of_other, of_middle = (x * ln_a).sum(-1).chunk(3, 1)
        return (of_one + of_other) / 2 - of_middle

    # Near a plait point the activities are nearly equal whether the model splits or not.
    mixes = torch.relu(saved_by_mixing(ln_activity) / (saved_by_mixing(_ln(x)) + 1e-3) + 0.02)
    return 0.7 * unequal + 2 * robust(mixes, 0.01, 0.3).mean()


def _solubility(liquid: TorchLiquid, points: Points) -> Tensor:
    """The liquid is saturated: its tangent just touches the Gibbs energy of another one."""
    t, x = points["t"], points["x"]
    ln_activity = liquid.ln_activity(t, x)
    with torch.no_grad():
        trials = _TRIALS.expand(*t.shape, -1, -1)
        tried = liquid.ln_activity(t.repeat_interleave(len(_TRIALS), 1), trials.flatten(1, 2)).view(trials.shape)
        apart = (_TRIAL_X1 - x[..., :1]).abs()
        slopes = (trials * (tried - ln_activity[:, :, None])).sum(-1) / apart
        other = _TRIALS[torch.where(apart > 0.2, slopes, torch.inf).argmin(-1)]
    above = (other * (liquid.ln_activity(t, other) - ln_activity)).sum(-1)
    return 0.15 * robust(above / (other - x)[..., 0].abs(), 0.03, 0.5).mean()


def _taught(liquid: TorchLiquid, points: Points) -> Tensor:
    taught = points["ln_gamma"]
    residual = ((liquid.ln_gamma(points["t"], points["x"]) - taught) / (1 + 0.3 * taught.abs()))[..., :2]
    return robust(residual, 0.03, 0.6).sum(-1).mean() + _enthalpy(liquid, points)


LOSSES: dict[str, Callable[[TorchLiquid, Points], Tensor]] = {
    "boiling": _boiling,
    "dilution": _dilution,
    "enthalpy": _enthalpy,
    "tie line": _tie_line,
    "solubility": _solubility,
    "taught": _taught,
}
