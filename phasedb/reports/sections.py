"""How a caller arranges a report."""

from collections.abc import Sequence
from typing import NamedTuple


class Section(NamedTuple):
    """A chapter: these datasets with all their current jobs, or else these jobs with their datasets and checks."""

    heading: str
    text: str = ""
    datasets: str | Sequence[str] = ()
    jobs: Sequence[int] = ()
