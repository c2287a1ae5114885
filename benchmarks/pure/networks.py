"""Fitting the networks of chemistry/estimates/regression.py, by Adam on a robust loss."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from benchmarks.pure.measured import Substance
from phasedb.chemistry.estimates.regression import N_SIZES, TERMS, boiling_terms, inputs, offsets, softened

FEWEST = 3  # compounds that must have a trait for it to be an input
WIDTHS, EPOCHS, BATCH, RATE, DECAY = (64, 64), 150, 128, 0.01, 0.1
CURVE_POINTS, LN_P_RANGE = 5, np.log([0.3, 5e5])
# An ordinary value of each output, and its spread.
CENTRE = np.array([6.1, 1.0, 0.1, 0.35, 15.0, -12.7, -13.8])
SPREAD = np.array([0.15, 0.08, 0.08, 0.04, 0.3, 0.08, 0.06])
# The error in a logarithm that counts as 1.
SCALES = {"tb_k": 0.015, "tc_k": 0.012, "pc_pa": 0.05, "vc_m3_mol": 0.04, "v25_m3_mol": 0.015}
CURVE_SCALE, SHAPE_SCALE = 0.015, 0.006
ROUNDING = 0.3  # of the absolute error, near zero


def curve_points(substance: Substance) -> tuple[np.ndarray, np.ndarray]:
    """T and ln p, within the range of its correlation."""
    _, _, t_min, t_max = substance.curve.correlation
    T = np.linspace(t_min or t_max / 2, t_max, 60)
    ln_p = np.array(substance.curve.ln_p(*T))
    kept = np.flatnonzero((ln_p > LN_P_RANGE[0]) & (ln_p < LN_P_RANGE[1]))
    kept = kept[np.linspace(0, len(kept) - 1, CURVE_POINTS).astype(int)] if len(kept) else kept
    return T[kept], ln_p[kept]


def _observations(substance: Substance) -> np.ndarray:
    """Rows of terms and then the value, over its scale. Differences from Tb or the hottest point teach shapes."""
    rows = np.zeros((len(TERMS) + CURVE_POINTS, len(CENTRE) + 1))
    for i, name in enumerate(TERMS):
        if name in substance.values:
            rows[i] = *TERMS[name], np.log(substance.values[name])
    if rows[0].any() and rows[1].any():
        rows[1] -= rows[0]
    rows[: len(TERMS)] /= np.array(list(SCALES.values()))[:, None]
    if substance.curve and len((points := curve_points(substance))[0]):
        curve = np.column_stack([boiling_terms(points[1]), np.log(points[0])])
        rows[len(TERMS) :] = *(curve[:-1] - curve[-1]) / SHAPE_SCALE / 3, curve.mean(0) / CURVE_SCALE
    rows[:, -1] -= rows[:, :-1] @ (CENTRE + offsets(substance.traits))
    return rows * [*SPREAD, 1]


def _fitted(x: np.ndarray, observed: np.ndarray, seed: int) -> list[np.ndarray]:
    random, sizes = np.random.default_rng(seed), (x.shape[1], *WIDTHS, len(CENTRE))
    layers = []
    for rows, columns, scale in zip(sizes, sizes[1:], (0.03, 0.15, 0.03), strict=False):
        layers += [random.normal(0, scale, (rows, columns)).astype("f"), np.zeros((1, columns), "f")]
    layers[0][:N_SIZES] *= 15
    means, squares = ([np.zeros_like(layer) for layer in layers] for _ in range(2))
    batches = [b for _ in range(EPOCHS) for b in np.array_split(random.permutation(len(x)), len(x) // BATCH)]
    for step, batch in enumerate(batches, 1):
        values, slopes = [x[batch]], []
        for k in (0, 2):
            total = values[-1] @ layers[k] + layers[k + 1]
            values.append(softened(total))
            slopes.append(values[-1] / (2 * values[-1] - total))
        terms, wanted = observed[batch, :, :-1], observed[batch, :, -1]
        errors = np.einsum("nko,no->nk", terms, values[-1] @ layers[4] + layers[5]) - wanted
        # The pull of a gross error fades, since the tables hold some.
        pulls = errors / np.hypot(errors, np.float32(ROUNDING)) / (1 + np.abs(errors) / 8)
        back, gradients = np.einsum("nko,nk->no", terms, pulls), []
        for k in (2, 1, 0):
            gradients[:0] = values[k].T @ back, back.sum(0, keepdims=True)
            back = back @ layers[2 * k].T * slopes[k - 1] if k else back
        rate = RATE * min(step / 200, 1) * (1 - step / len(batches))
        for layer, gradient, mean, square in zip(layers, gradients, means, squares, strict=True):
            mean += 0.1 * (gradient + 1e-12 - mean)  # kept clear of denormal numbers, which are slow
            square += max(0.002, 1 / step) * (gradient * gradient + 1e-12 - square)
            layer -= rate * (mean / (np.sqrt(square) + 0.05) + DECAY * layer)
    return [*layers[:4], layers[4] * SPREAD, layers[5] * SPREAD + CENTRE]


def fit(substances: Sequence[Substance], n_networks: int) -> tuple[dict[str, int], list[np.ndarray]]:
    """The vocabulary and the layers, of which the first is rounded as it is stored."""
    seen = Counter(name for substance in substances for name in substance.traits.counts)
    vocabulary = {name: i for i, name in enumerate(sorted(name for name in seen if seen[name] >= FEWEST))}
    x = np.zeros((len(substances), N_SIZES + len(vocabulary)), "f")
    for row, substance in zip(x, substances, strict=True):
        positions, row[positions] = inputs(substance.traits, vocabulary)
    observed = np.array(list(map(_observations, substances)), "f")
    first, *others = map(np.array, zip(*(_fitted(x, observed, seed) for seed in range(n_networks)), strict=True))
    return vocabulary, [first.astype(np.float16), *others]
