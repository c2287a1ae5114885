"""Findings in words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from phasedb.analysis.examination.findings import Finding

_DEVIATIONS = {
    "p_pct": "P off by {:.2g} %",
    "y": "y off by {:.2g}",
    "x_lle": "tie lines off by {:.2g}",
    "he_j_mol": "HE off by {:.0f} J/mol",
}
_UNANSWERED = {"p_pct": "no bubble point", "y": "no bubble point", "he_j_mol": "no HE"}
_DATA = {"fitted": "fitted data", "other": "other data", "outside": "extrapolated"}


def from_view(row: Mapping[str, Any]) -> Finding:
    """A row of v_fit_examinations."""
    values = {**row, "p_pa": row["p_kpa"] and 1000 * row["p_kpa"]}
    return Finding._make(values[name] for name in Finding._fields)


def _number(value: float) -> str:
    return f"{value:,.0f}" if 100 <= value < 1e9 else f"{value:.3g}"


def _fraction(x: float) -> str:
    return f"{x:.2g}" if x < 0.01 else f"{x:.3f}" if x < 0.999 else f"1 - {1 - x:.2g}" if x < 1 else "1"


def _where(finding: Finding) -> str:
    if finding.p_pa:
        return f"at {finding.p_pa / 1000:.4g} kPa"
    low, high = f"{finding.t_min_k:.0f}", f"{finding.t_max_k:.0f}"
    return f"at {low} K" if low == high else f"from {low} to {high} K"


def _times(ratio: float, more: str, less: str) -> str:
    return f"{_number(float(f'{max(ratio, 1 / ratio):.2g}'))} times too {more if ratio > 1 else less}"


def _azeotrope(finding: Finding) -> str:
    x, measured = finding.calculated, finding.measured
    text = "no azeotrope" if x is None else f"azeotrope of x({finding.component}) = {_fraction(x)}"
    return f"{text} {_where(finding)}" + ("" if measured is None else f" (measured {_fraction(measured)})")


def _compared(finding: Finding) -> str:
    """With measurements."""
    size, solute = finding.deviation, finding.component
    if size is None:
        if finding.aspect == "infinite dilution":
            return f"no gamma-infinity of {solute}"
        return _UNANSWERED.get(finding.quantity or "", "no split into the two measured liquids")
    if finding.aspect == "deviation":
        return _DEVIATIONS[finding.quantity or ""].format(size if size < 10 else round(size)).replace("e+0", "e")
    values = f"{_number(finding.calculated or 0)} (measured {_number(finding.measured or 0)})"
    if finding.aspect == "infinite dilution":
        return f"gamma-infinity of {solute} {values}"
    if finding.defect and size:
        return f"{solute} is {_times(size, 'soluble', 'insoluble')}, x = {values}"
    return f"solubility of {solute} {values}"


def phrase(finding: Finding) -> str:
    value = finding.calculated
    if finding.aspect == "skipped":
        return f"not examined: {finding.remark}"
    if finding.aspect == "azeotrope":
        return _azeotrope(finding)
    if finding.data:
        return _compared(finding)
    if finding.aspect == "infinite dilution":
        return f"gamma-infinity of {finding.component} {_number(value or 0)} {_where(finding)}"
    if finding.aspect == "three liquids":
        share = f", in up to {value:.0%} of all compositions".replace("%", " %") if value else ""
        return f"{'' if value else 'no '}three liquids {_where(finding)}{share}"
    if value is None:
        return f"one liquid {_where(finding)}"
    ends = f"{_fraction(value)} to {_fraction(finding.calculated_to or 1)}"
    return f"splits into two liquids {_where(finding)}, x({finding.component}) = {ends}"


def warning(finding: Finding) -> str:
    """Of a defect."""
    text = f"{finding.system}: {phrase(finding)}"
    if finding.remark:
        return f"{text}, though {finding.remark}"
    if finding.aspect == "azeotrope":
        return text
    n = finding.n_datasets
    return f"{text}, by {f'the median of {n}' if n != 1 else 1} {finding.data} dataset{'s' * (n != 1)} {_where(finding)}"


def summary(findings: Sequence[Finding]) -> Iterator[str]:
    """A line for each subsystem, and one for its other data. Defects have their warnings, and are left out."""
    for system in dict.fromkeys(finding.system for finding in findings):
        sound = [finding for finding in findings if finding.system == system and not finding.defect]
        own, compared = [], []
        for finding in sound:
            if finding.aspect == "azeotrope" or not finding.data:
                own.append(phrase(finding) + (f", though {finding.remark}" if finding.data and finding.remark else ""))
        for data in ("other", "outside"):
            if group := [each for each in sound if each.data == data and each.aspect != "azeotrope"]:
                compared.append(f"{_DATA[data]}: {', '.join(dict.fromkeys(map(phrase, group)))}")
        if own or compared:
            yield f"{system}: {'; '.join(own)}".rstrip()
        if compared:
            yield "  " + "; ".join(compared)
