"""Several models in one call of `fit`: which options go to which, and their results together."""

from array import array
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from sqlalchemy import Connection

from phasedb.analysis.regression.antoine import column_of
from phasedb.api.fit_results import Fits
from phasedb.db.catalog import Catalog
from phasedb.db.engine import Store
from phasedb.db.query import Rows
from phasedb.errors import PhaseDBError
from phasedb.jobs.engine.runner import Run
from phasedb.jobs.engine.tasks import Request, encode_options
from phasedb.jobs.fit.requests import ANTOINE, options_of
from phasedb.models.parameters import parse_key
from phasedb.models.registry import parse_model
from phasedb.selection.set_choice import set_named

OWN = ("params", "vary", "set", "bounds")  # the options that only some models take


def common(asked: Mapping[str, Any]) -> dict[str, Any]:
    return {option: value for option, value in asked.items() if option not in OWN}


def name_for(save: str | None, model: str) -> str | None:
    return save and f"{save}-{model}"


def _takes(catalog: Catalog, size: int, model: str, share: Mapping[str, Any], option: str, given: Any) -> bool:
    """Given its share of the earlier options."""
    if option == "params":
        return model != ANTOINE and parse_model(model).accepts(parse_model(set_named(catalog, given).model))
    key = given if option == "vary" else given[0]
    with suppress(PhaseDBError):
        options_of(Request("fit", (), model, encode_options(**{option: [given]})), size)
        if model == ANTOINE:
            column_of(key)
            return True
        parse: Callable[[str], Any] = partial(parse_key, declared=parse_model(model).parameters, n_components=size)
        parameter, varied = parse(key).parameter, [parse(each).parameter for each in share.get("vary", ())]
        return option != "bounds" or (parameter in varied if varied else parameter.fitted)
    return False


def shared_out(
    connection: Connection, models: Sequence[str], asked: Mapping[str, Any], size: int
) -> dict[str, dict[str, Any]]:
    """What is asked of each model. A set or a key that none of them takes is refused."""
    catalog, shares = Catalog(connection), {model: common(asked) for model in models}
    for option in OWN:
        for model, share in shares.items():
            share[option] = [each for each in asked[option] if _takes(catalog, size, model, share, option, each)]
        for each in asked[option]:
            if not any(each in share[option] for share in shares.values()):
                text = each if isinstance(each, str) else f"{each[0]}={':'.join(each[1:])}"
                raise PhaseDBError(
                    f"--{option} {text} suits none of {', '.join(models)}. Give it with one model, to hear why"
                )
    return shares


class SeveralFits(Fits):
    """`by_model` has the fits of each model, and `refusals` says why the other models have none."""

    def __init__(self, store: Store, by_model: Mapping[str, Fits], refusals: Mapping[str, str]) -> None:
        parts = by_model.values()
        super().__init__(
            store, Run(array("q", (i for fits in parts for i in fits.ids)), sum(f.n_new for f in parts))
        )
        self.by_model, self.refusals = by_model, refusals
        self.unsaved = {job: why for fits in parts for job, why in fits.unsaved.items()}
        self.passed_over = {
            f"{why} ({model})": n for model, fits in by_model.items() for why, n in fits.passed_over.items()
        }

    def parameters(self, held: bool = False) -> Rows:
        """The fitted values, or else those that were held, each with its model."""
        rows = [(*row, model) for model, fits in self.by_model.items() for row in fits.parameters(held).rows]
        return Rows((*super().parameters(held).columns, "model"), rows)

    def failures(self) -> Rows:
        failed = super().failures()
        return Rows(failed.columns, [*failed.rows, *((None, None, *each) for each in self.refusals.items())])
