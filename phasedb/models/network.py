"""A trained ensemble of networks, as the bytes of an .npz file and as what it says about molecules."""

from __future__ import annotations

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from phasedb.errors import PhaseDBError
from phasedb.models import layers
from phasedb.models.batched import Array
from phasedb.models.pure.descriptors import N_SIZES, Descriptors, pair_scales

FORMAT = 1  # of the file, the layers and the descriptors together
MAX_UNPACKED_BYTES = 500_000_000
Environments: TypeAlias = tuple[tuple[str, int], ...]  # sorted by name


def as_key(counts: Mapping[str, int]) -> Environments:
    return tuple(sorted(counts.items()))


class Encoded(NamedTuple):
    sizes: Array
    parts: Array  # (2, members, 1, width)


def _silu(values: Array) -> Array:
    return values * (0.5 + 0.5 * np.tanh(0.5 * values))


class Network:
    """The file holds the weights of each layer, with the members along the first axis, and texts in JSON.

    `about` has what training leaves beside the weights: the vocabulary, the molecules and pairs that it
    learned from, and the calibration. `notes` has the provenance.
    """

    def __init__(self, data: bytes) -> None:
        self.data = data

    @classmethod
    def of(cls, weights: Mapping[str, Any], about: Mapping[str, Any], notes: Mapping[str, Any]) -> Network:
        """Equal contents give equal bytes."""
        texts = {"about": {**about, "format": FORMAT}, "notes": notes}
        arrays = {name: np.frombuffer(json.dumps(text).encode(), np.uint8) for name, text in texts.items()}
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            for name, array in sorted({**weights, **arrays}.items()):
                np.save(entry := io.BytesIO(), array)
                archive.writestr(zipfile.ZipInfo(f"{name}.npy"), entry.getvalue(), zipfile.ZIP_DEFLATED)
        return cls(file.getvalue())

    def __repr__(self) -> str:
        return self.sha256

    def __hash__(self) -> int:
        return hash(self.sha256)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self.sha256 == other.sha256

    def __getstate__(self) -> dict[str, Any]:
        return {"data": self.data, "sha256": self.sha256}

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    def _read(self, name: str) -> Any:
        try:
            with zipfile.ZipFile(io.BytesIO(self.data)) as archive:
                if sum(entry.file_size for entry in archive.filelist) > MAX_UNPACKED_BYTES:
                    raise ValueError("it is too large")
                array = np.load(io.BytesIO(archive.read(f"{name}.npy")))
            return json.loads(array.tobytes()) if name in ("about", "notes") else array
        except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, MemoryError) as error:
            raise PhaseDBError(f"This is no trained model, or a damaged one: {error}") from None

    @cached_property
    def about(self) -> dict[str, Any]:
        about = self._read("about")
        if not isinstance(about, dict) or about.get("format") != FORMAT:
            raise PhaseDBError("This trained model has a format that this release does not know")
        return about

    @cached_property
    def notes(self) -> dict[str, Any]:
        return self._read("notes")

    def noted(self, **entries: Any) -> Network:
        return Network.of(self.stored_weights, self.about, self.notes | entries)

    @cached_property
    def pairs(self) -> set[tuple[str, str]]:
        """The skeletons of the pairs that it was trained on, each pair in order."""
        skeletons = self.about["skeletons"]
        return {(skeletons[i], skeletons[j]) for i, j in self.about["pairs"]}

    @cached_property
    def vocabulary(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.about["vocabulary"])}

    @cached_property
    def molecules(self) -> list[dict[str, int]]:
        """The environments of those that it was trained on, in the order of their skeletons."""
        names = self.about["environments"]
        return [{names[i]: n for i, n in zip(m[::2], m[1::2], strict=True)} for m in self.about["molecules"]]

    @cached_property
    def studied(self) -> set[frozenset[Environments]]:
        """The pairs whose g^E it has learned from several articles."""
        pairs = self.about.get("studied", ())
        return {frozenset(as_key(self.molecules[i]) for i in pair) for pair in pairs}

    @cached_property
    def stored_weights(self) -> dict[str, Any]:
        embedding = self._read("embedding")
        members, width = embedding.shape[:1], embedding.shape[-1] if embedding.ndim else 0
        rows = (2, len(self.vocabulary))
        shapes: dict[str, tuple[int, ...]] = {"embedding": (*rows, width), "embedding_scale": (*rows, 1)}
        for name, shape in layers.shapes(width).items():
            shapes |= {name: shape, f"{name}_bias": (1, shape[1])}
        weights = {name: embedding if name == "embedding" else self._read(name) for name in shapes}
        for name, array in weights.items():
            if array.shape != (*members, *shapes[name]) or array.dtype.kind not in "if" or not array.size:
                raise PhaseDBError(f"This trained model is damaged: its layer {name} does not fit the others")
        return weights

    @property
    def n_members(self) -> int:
        return len(self.stored_weights["embedding"])

    @cached_property
    def _weights(self) -> dict[str, Array]:
        return {
            name: array.astype(float) for name, array in self.stored_weights.items() if "embedding" not in name
        }

    def encoded(self, molecule: Environments) -> Encoded:
        return _encoded(self, molecule)

    def coefficients(self, molecules: Sequence[Environments]) -> Array:
        """(members, terms, sizes, pairs), for the pairs i < j. Those of a molecule with itself are zero."""
        return _coefficients(self, tuple(molecules))


@lru_cache(maxsize=3000)
def _encoded(network: Network, molecule: Environments) -> Encoded:
    described, stored = Descriptors.of(dict(molecule)), network.stored_weights
    known = [(network.vocabulary[name], count) for name, count in molecule if name in network.vocabulary]
    rows, counts = np.array(known, dtype=int).reshape(-1, 2).T
    amounts = described.amounts(counts) * stored["embedding_scale"][:, :, rows, 0]
    embedded = (amounts[:, :, None] @ stored["embedding"][:, :, rows]).sum(1)
    vector = layers.encode(network._weights, embedded, described.traits[None], _silu)
    return Encoded(described.sizes, np.array(layers.parts(network._weights, vector)))


@lru_cache(maxsize=8000)
def _coefficients(network: Network, molecules: tuple[Environments, ...]) -> Array:
    encoded = [network.encoded(molecule) for molecule in molecules]
    c, (own, other) = len(encoded), np.concatenate([each.parts for each in encoded], axis=2)
    outputs = layers.couple(network._weights, own.repeat(c, 1), np.tile(other, (1, c, 1)), _silu)
    outputs = outputs.reshape(-1, c, c, layers.N_TERMS, N_SIZES).transpose(0, 3, 4, 1, 2)
    i, j = np.triu_indices(c, 1)
    sizes = np.array([each.sizes for each in encoded]).T
    unlike = (outputs[..., i, j] - outputs[..., i, i]) + (outputs[..., j, i] - outputs[..., j, j])
    return unlike * pair_scales(sizes[:, i], sizes[:, j])
