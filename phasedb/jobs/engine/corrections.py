"""The changes of results between releases. Each makes only the jobs that it affects stale."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from phasedb.jobs.engine.plans import Plan


class Correction(NamedTuple):
    revision: int  # the format that came with it: `upgrade` is what marks the jobs
    what: str
    affects: Callable[[Plan], bool]


CORRECTIONS: list[Correction] = []  # oldest first; a released one is never changed


def corrections_of(plan: Plan, since: int = 1) -> list[Correction]:
    return [each for each in CORRECTIONS if each.revision > since and each.affects(plan)]
