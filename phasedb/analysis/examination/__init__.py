"""What a fitted model says beyond the numbers that it was fitted to, and whether measurements contradict it."""

from collections.abc import Sequence

from phasedb.analysis.examination import azeotropes, comparisons, liquids
from phasedb.analysis.examination.findings import Finding
from phasedb.analysis.examination.probes import Inquiry, settle
from phasedb.analysis.examination.subject import FittedModel, Subsystem


def _inquiries(system: Subsystem) -> list[Inquiry]:
    if len(system.names) > 2:
        return [liquids.three_liquids(system), comparisons.deviations(system)]
    return [liquids.pair(system), azeotropes.azeotrope(system), comparisons.deviations(system)]


def examine(subjects: Sequence[FittedModel]) -> list[list[Finding]]:
    """The findings about each. A part that cannot be calculated is one of them, and no error."""
    asked = [
        (number, system, inquiry)
        for number, subject in enumerate(subjects)
        for system in subject.systems()
        for inquiry in _inquiries(system)
    ]
    findings: list[list[Finding]] = [[] for _ in subjects]
    for (number, system, _), found in zip(asked, settle([inquiry for *_, inquiry in asked]), strict=True):
        findings[number] += [system.skipped("what the model cannot calculate")] if found is None else found
    return [list(dict.fromkeys(each)) for each in findings]
