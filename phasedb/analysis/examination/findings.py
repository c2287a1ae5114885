"""One result of an examination."""

from typing import Literal, NamedTuple

Aspect = Literal["gap", "three liquids", "infinite dilution", "azeotrope", "solubility", "deviation", "skipped"]
Data = Literal["fitted", "other", "outside"]  # the fit's own; others near its range; those far from it


class Finding(NamedTuple):
    """docs/examination.md explains the numbers. The texts hold none, since `verify` compares texts exactly."""

    system: str
    aspect: Aspect
    defect: bool = False
    quantity: str | None = None
    component: str | None = None
    data: Data | None = None
    n_datasets: int | None = None
    t_min_k: float | None = None
    t_max_k: float | None = None
    p_pa: float | None = None
    calculated: float | None = None
    calculated_to: float | None = None
    measured: float | None = None
    deviation: float | None = None
    remark: str | None = None
