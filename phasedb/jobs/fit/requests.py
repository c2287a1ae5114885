"""What is asked of a fit: its datasets, and the options of its regression."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from phasedb import units
from phasedb.analysis.regression import Options, antoine
from phasedb.analysis.regression.request import MisciblePair
from phasedb.errors import PhaseDBError
from phasedb.jobs.engine.tasks import JobSample, Request, decode_options
from phasedb.models.parameters import parse_key
from phasedb.models.registry import parse_model
from phasedb.selection.overrides import parse_overrides

if TYPE_CHECKING:
    from phasedb.db.datasets import DatasetInfo

ANTOINE = "antoine"  # asked for as a model is, though the fit is of a vapour pressure and builds none


class FitData(NamedTuple):
    """The datasets of one fit."""

    datasets: tuple[str, ...]
    pure: int = 0  # for a vapour pressure: the position of its component in the first dataset


class Bank(NamedTuple):
    selections: list[FitData]
    passed_over: Counter[str]  # binaries, by reason
    prefix: str = ""  # of the names to save under; vapour pressures have none


def component_order(request: Request, datasets: Sequence[DatasetInfo] | Sequence[JobSample]) -> list[int]:
    """The fit's components: as the datasets bring them in, but first that of a vapour pressure."""
    first = datasets[0].components[decode_options(request.options).get("pure", 0)]
    return list(dict.fromkeys(chain([first], *(each.components for each in datasets))))


def options_of(request: Request, n_components: int) -> Options:
    """With values in their declared units."""
    model = None if request.model == ANTOINE else parse_model(request.model)

    def number(key: str, text: str) -> float:
        unit = parse_key(key, model.parameters, n_components).parameter.unit if model else antoine.unit_of(key)
        try:
            return units.parameter_value(text, unit)
        except PhaseDBError as error:
            raise PhaseDBError(f"{key}: {error}") from None

    def held(key: str, text: str) -> tuple[str, float]:
        """A key of one value is read as `calc` reads it, so a handbook's A12 in cal/mol will do."""
        if not model or not key[-1:].isdigit() or ":" in key:
            return key, number(key, text)
        ((slot, value),) = parse_overrides(model, [(key, text)], n_components).items()
        return str(slot), value

    asked = decode_options(request.options)
    if model:  # refuses two spellings of one key that disagree
        parse_overrides(model, [each for each in asked.get("set", ()) if ":" not in each[0]], n_components)
    plain = {name: asked[name] for name in ("objective", "method", "tie_lines", "binaries_first") if name in asked}
    return Options(
        vary=tuple(asked.get("vary", ())),
        fixed=dict(held(key, text) for key, text in asked.get("set", ())),
        bounds={
            key: (number(key, low) if low else -inf, number(key, high) if high else inf)
            for key, low, high in asked.get("bounds", ())
        },
        folds=int(asked.get("folds", Options.folds)),
        weights=dict(asked.get("weights", ())),
        miscible=tuple(
            MisciblePair((first, second), reason, (low, high), tuple(ln_gamma))
            for first, second, reason, low, high, *ln_gamma in asked.get("constraints", ())
        ),
        first_release="examine" not in asked,
        **plain,
    )
