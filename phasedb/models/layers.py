"""The layers of the learned model, in operators that NumPy and PyTorch share: one predicts, the other trains."""

from collections.abc import Callable, Mapping
from typing import Any

from phasedb.models.pure.descriptors import N_SIZES, N_TRAITS

N_TERMS = 3  # in temperature
Weights = Mapping[str, Any]  # `NAME` is a layer's matrix, and `NAME_bias` its one row of offsets


def shapes(width: int) -> dict[str, tuple[int, int]]:
    """Of the layers' matrices. `embedding`, with two rows for each environment, comes before them."""
    return {
        "traits": (N_TRAITS, width),
        "widen": (width, 2 * width),
        "narrow": (2 * width, width),
        **dict.fromkeys(("own", "other", "pair"), (width, width)),
        "coefficients": (width, N_TERMS * N_SIZES),
    }


def _layer(weights: Weights, name: str, values: Any) -> Any:
    return values @ weights[name] + weights[f"{name}_bias"]


def encode(weights: Weights, embedded: Any, traits: Any, silu: Callable[[Any], Any]) -> Any:
    """A vector for each molecule."""
    vector = embedded + _layer(weights, "traits", traits)
    return vector + _layer(weights, "narrow", silu(_layer(weights, "widen", vector)))


def parts(weights: Weights, vectors: Any) -> tuple[Any, Any]:
    """What each molecule brings to a pair: as its first member, and as its second."""
    return _layer(weights, "own", vectors), _layer(weights, "other", vectors)


def couple(weights: Weights, own: Any, other: Any, silu: Callable[[Any], Any]) -> Any:
    """The outputs of each ordered pair, from the parts of its two molecules."""
    hidden = silu(own + other)
    return _layer(weights, "coefficients", hidden + silu(_layer(weights, "pair", hidden)))
