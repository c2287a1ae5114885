"""Answers the probes of many examinations in few solver calls.

An inquiry is a generator: it yields probes, is sent their answers, and in the end returns its findings.
"""

from collections import defaultdict
from collections.abc import Generator, Hashable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from phasedb.analysis.examination.findings import Finding
from phasedb.analysis.prediction import Methods, Predicted, predict
from phasedb.errors import PhaseDBError
from phasedb.measurements import Measurements
from phasedb.models.batched import stack
from phasedb.models.registry import Liquid, System

FAILURES = (PhaseDBError, ArithmeticError, ValueError, LookupError)  # those that would fail a job


class Probe(NamedTuple):
    model: System | Liquid
    points: Measurements
    methods: Methods | int  # for each point, or for all


Inquiry: TypeAlias = Generator[list[Probe], list[Predicted], list[Finding]]


def _together(probes: Sequence[Probe]) -> list[Predicted | None]:
    """A probe that raises is found by halving, and alone has no answer."""
    counts = [len(each.points) for each in probes]
    methods = np.concatenate([np.full(len(each.points), each.methods, np.int8) for each in probes])
    points = Measurements.joined([each.points for each in probes])
    try:
        whole = predict(stack([each.model for each in probes], counts), points, methods)
    except FAILURES:
        half = len(probes) // 2
        return _together(probes[:half]) + _together(probes[half:]) if half else [None]
    parts = (slice(end - count, end) for count, end in zip(counts, np.cumsum(counts), strict=True))
    return [Predicted(whole.code[part], whole.extrapolated[part], whole.values.take(part)) for part in parts]


def _answers(probes: Sequence[Probe]) -> list[Predicted | None]:
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for number, probe in enumerate(probes):
        groups[probe.model.structure(), probe.points.n_components].append(number)
    answers: dict[int, Predicted | None] = {}
    for numbers in groups.values():
        answers.update(zip(numbers, _together([probes[number] for number in numbers]), strict=True))
    return [answers[number] for number in range(len(probes))]


@np.errstate(all="ignore")
def settle(inquiries: Sequence[Inquiry]) -> list[list[Finding] | None]:
    """The findings of each, or None if it has failed."""
    findings: list[list[Finding] | None] = [None] * len(inquiries)
    replies: dict[int, Any] = dict.fromkeys(range(len(inquiries)))
    while replies:
        asked = {}
        for number, reply in replies.items():
            try:
                asked[number] = inquiries[number].send(reply)
            except StopIteration as end:
                findings[number] = end.value
            except FAILURES:
                continue
        answers = iter(_answers([probe for probes in asked.values() for probe in probes]))
        replies = {number: [next(answers) for _ in probes] for number, probes in asked.items()}
        replies = {number: reply for number, reply in replies.items() if None not in reply}
    return findings
