"""What a test says, and the quality score that follows from all of them."""

from collections.abc import Sequence
from statistics import fmean
from typing import Literal, NamedTuple

Test = Literal["herington", "van-ness", "point", "infinite-dilution", "pure-component"]

UNTESTED = 0.5  # stands in for the mean factor where no test applies
LOWEST_FACTOR = 0.1


class Verdict(NamedTuple):
    test: Test
    status: Literal["passed", "failed", "not_applicable"]
    value: float | None
    threshold: float | None
    factor: float | None
    part1: float | None
    part2: float | None
    detail: str


def skipped(test: Test, reason: str) -> Verdict:
    return Verdict(test, "not_applicable", None, None, None, None, None, reason)


def none_of(tests: Sequence[Test], reason: str) -> list[Verdict]:
    return [skipped(test, reason) for test in tests]


def of_one(test: Test, value: float, threshold: float, detail: str) -> Verdict:
    if value < threshold:
        return Verdict(test, "passed", value, threshold, 1.0, None, None, detail)
    return Verdict(test, "failed", value, threshold, max(threshold / value, LOWEST_FACTOR), None, None, detail)


def of_two(test: Test, first: float | None, second: float | None, threshold: float, detail: str) -> Verdict:
    """Both must be below the threshold. One that is not known counts as if it were."""
    parts = first or 0.0, second or 0.0
    held = sum(min(max(part, threshold), threshold / LOWEST_FACTOR) for part in parts)
    verdict = of_one(test, max(parts), threshold, detail)
    return verdict._replace(factor=2 * threshold / held, part1=first, part2=second)


def worst(verdicts: Sequence[Verdict]) -> Verdict:
    """Of one test on several isotherms or isobars."""
    tested = [(v.factor, -v.value / v.threshold, v) for v in verdicts if v.factor and v.value and v.threshold]
    if len(tested) < 2:
        return next((verdict for verdict in verdicts if verdict.factor), verdicts[0])
    verdict = min(tested, key=lambda each: each[:2])[2]
    return verdict._replace(detail=f"{verdict.detail}; the worst of {len(tested)} isotherms or isobars")


def quality(verdicts: Sequence[Verdict]) -> float:
    factors = {verdict.test: verdict.factor for verdict in verdicts if verdict.factor}
    pure = factors.pop("pure-component", 1.0)
    return pure * fmean(factors.values() or [UNTESTED])
