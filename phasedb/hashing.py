"""Hashes that are the same in every copy of a database."""

import hashlib


def digest(*parts: object) -> str:
    """A hash of plain values. Python writes equal floats alike on every platform."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]
