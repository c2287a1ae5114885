"""What a ranking says beside its table: whether its best model is usable, and what has swayed it."""

import shlex
from collections.abc import Iterator, Mapping

from phasedb.analysis.ranking import USABLE, Score
from phasedb.jobs.rank.candidates import PREDICTIVE, Candidate
from phasedb.jobs.rank.trials import Trial


def flaw(
    best: Candidate, trial: Trial, score: Score | None, refused: Mapping[Candidate, str], own: bool
) -> str | None:
    """Why not even the best candidate can be recommended. `own`: it was scored on the mixture's own data."""
    model = trial.model or best.model
    if trial.objection:
        return f"No model is usable: each that could be tried is warned against. {model}: {trial.objection}"
    if score is None or score.typical_error <= USABLE:
        return None
    text = (
        f"No model is usable: even {model} typically scores {score.typical_error:.3g}"
        f"{' on similar mixtures' * (not own)}, and the limit is {USABLE:g}. "
    )
    if own:
        return text + "`phasedb check` tests the data, and `phasedb fit` can fit a part of them"
    first = next((each for each in refused if each.model.partition("+")[0] == PREDICTIVE[0].model), None)
    lack = f" {first.model} could not be tried: {refused[first]}" if first else ""
    return f"{text}Import measurements of this mixture, so that models can be fitted.{lack}"


def passed_over(trials: Mapping[Candidate, Trial], ranked: Mapping[Candidate, Score]) -> Iterator[str]:
    """The candidate with the lowest score, if an objection has put it behind another."""
    if ranked and (lowest := min(ranked, key=lambda each: ranked[each].value)) != next(iter(ranked)):
        trial, score = trials[lowest], ranked[lowest].value
        if trial.objection:
            yield f"{trial.model} has the lowest score, {score:.3g}, but cannot win: {trial.objection}"


def outsize(score: Score) -> Iterator[str]:
    for name, of_error, of_values in score.outsize():
        command = shlex.join(["phasedb", "exclude", name, "--why", "far from the best model"])
        yield (
            f"{name} makes {100 * of_error:.0f} % of the best model's error, with {100 * of_values:.0f} % of the "
            f"values. If you distrust it, rank again after `{command}`"
        )
