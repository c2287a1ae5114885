"""Properties that are sums over a molecule's groups."""

from collections.abc import Iterable, Mapping

from phasedb.errors import Gap, MissingData
from phasedb.models.inputs import IMPORT, GroupDefinition, Inputs


def definitions(
    inputs: Inputs, scheme: str, assignments: Iterable[Mapping[str, int]], *fields: str
) -> dict[str, GroupDefinition]:
    """The definitions of all groups in these molecules, or a refusal that names those without the fields."""
    found = {}
    gaps: list[Gap] = []
    for name in sorted({name for counts in assignments for name in counts}):
        try:
            found[name] = inputs.group(scheme, name)
        except MissingData as missing:
            gaps += missing.gaps
        else:
            gaps += [Gap(f"{scheme} group {f}", name) for f in fields if getattr(found[name], f) is None]
    if gaps:
        raise MissingData(gaps, IMPORT)
    return found


def group_sum(inputs: Inputs, position: int, scheme: str, field: str) -> float | None:
    """One field summed over a component's groups. None where it has no groups, or their sum is not positive."""
    counts = inputs.assignment(position, scheme) or {}
    defined = definitions(inputs, scheme, [counts], field)
    total = sum(count * getattr(defined[name], field) for name, count in counts.items())
    return total if total > 0 else None
