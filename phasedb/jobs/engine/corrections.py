"""The changes of results between releases. Each makes only the jobs that it affects stale."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from phasedb.jobs.engine.tasks import decode_options
from phasedb.models.registry import parse_model

if TYPE_CHECKING:
    from phasedb.db.datasets import DatasetInfo
    from phasedb.jobs.engine.plans import Plan
    from phasedb.selection.specification import Specification


class Correction(NamedTuple):
    revision: int  # the format that came with it: `upgrade` is what marks the jobs
    what: str
    affects: Callable[[Plan], bool]


def _may_be_isobar(info: DatasetInfo, has_exclusions: bool) -> bool:
    if info.kind != "vle" or not info.p_min_pa or not info.p_max_pa or info.t_min_k == info.t_max_k:
        return False
    return has_exclusions or info.p_max_pa < 1.0051 * info.p_min_pa


def _holds_a_gas(info: DatasetInfo, specification: Specification) -> bool:
    inputs = specification.inputs
    return any((inputs.constant(i, "tc_k") or 0) < (info.t_max_k or 0) for i in range(len(inputs)))


def _has_two_branches(plan: Plan) -> bool:
    """An equation of state on dew points of a dense gas, or on bubble temperatures of a supercritical one."""
    if plan.request.kind not in ("compute", "fit"):
        return False
    all_at_p = (
        plan.request.kind == "fit" and decode_options(plan.request.options).get("objective") == "temperature-y"
    )
    for info, specification, excluded in zip(plan.datasets, plan.specifications, plan.exclusions, strict=False):
        if info.kind not in ("vle", "azeotrope") or plan.refusal or not specification.model:
            continue
        if not parse_model(specification.model).has_volume:
            continue
        if info.n_dew_points and (info.p_max_pa or 0) > 5e5:
            return True
        if (all_at_p or _may_be_isobar(info, bool(excluded))) and _holds_a_gas(info, specification):
            return True
    return False


# Oldest first. A released one is never changed, so its limits are written out here and not imported.
CORRECTIONS = [
    Correction(4, "dew points and bubble temperatures are compared with their own branch", _has_two_branches),
]


def corrections_of(plan: Plan, since: int = 1) -> list[Correction]:
    return [each for each in CORRECTIONS if each.revision > since and each.affects(plan)]
