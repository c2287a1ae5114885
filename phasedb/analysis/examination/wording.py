"""Findings in words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from phasedb.analysis.examination.findings import Finding

_DEVIATIONS = {  # the name, the unit, and what it means to have no answer
    "p_pct": ("P", " %", "no bubble point"),
    "y": ("y", "", "no bubble point"),
    "x_lle": ("tie lines", "", "no split into the two measured liquids"),
    "he_j_mol": ("HE", " J/mol", "no HE"),
    "x": ("solubility", "", "no split into the two measured liquids"),
    "gamma_inf": ("gamma-infinity", "", "no gamma-infinity"),
}
_DATA = {"other": "other data", "outside": "extrapolated"}


def from_view(row: Mapping[str, Any]) -> Finding:
    """A row of v_fit_examinations."""
    values = {**row, "p_pa": row["p_kpa"] and 1000 * row["p_kpa"]}
    return Finding._make(values[name] for name in Finding._fields)


def _number(value: float, digits: int = 3) -> str:
    return f"{value:,.0f}" if 10**digits - 0.5 <= value < 1e9 else f"{value:.{digits}g}"


def _fraction(x: float) -> str:
    return f"{x:.2g}" if x < 0.01 else f"{x:.3f}" if x < 0.999 else f"1 - {1 - x:.2g}" if x < 1 else "1"


def _where(finding: Finding) -> str:
    if finding.p_pa:
        return f"at {_number(finding.p_pa / 1000, 4)} kPa"
    low, high = f"{finding.t_min_k:.0f}", f"{finding.t_max_k:.0f}"
    return f"at {low} K" if low == high else f"from {low} to {high} K"


def _azeotrope(finding: Finding) -> str:
    x, measured = finding.calculated, finding.measured
    text = "no azeotrope" if x is None else f"azeotrope of x({finding.component}) = {_fraction(x)}"
    notes = ["extrapolated"] * (finding.data == "outside") + (
        [f"measured {_fraction(measured)}"] if measured else []
    )
    return f"{text} {_where(finding)}" + f" ({'; '.join(notes)})" * bool(notes)


def _compared(finding: Finding) -> str:
    (name, unit, unanswered), size = _DEVIATIONS[finding.quantity or ""], finding.deviation
    if finding.aspect == "deviation":
        return unanswered if size is None else f"{name} off by {_number(size, 2)}{unit}"
    if not size:
        return unanswered
    times = f"{_number(max(size, 1 / size), 2)} times too {'high' if size > 1 else 'low'}"
    return f"{name} of {finding.component} " + (f"{100 * (size - 1):+.0f} %" if 0.5 < size < 2 else times)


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
        share = f", in up to {100 * value:.0f} % of all compositions" if value else ""
        return f"{'' if value else 'no '}three liquids {_where(finding)}{share}"
    if value is None:
        return f"one liquid {_where(finding)}"
    ends = f"{_fraction(value)} to {_fraction(finding.calculated_to or 1)}"
    return f"splits into two liquids {_where(finding)}, x({finding.component}) = {ends}"


def sentence(finding: Finding) -> str:
    """With what it rests on."""
    text, n = phrase(finding), finding.n_datasets
    if finding.remark and finding.aspect != "skipped":
        return f"{text}, though {finding.remark}"
    if not finding.data or finding.aspect == "azeotrope":
        return text
    if finding.calculated and finding.measured:
        text += f" ({_number(finding.calculated)}, measured {_number(finding.measured)})"
    whose = "fitted" if finding.data == "fitted" else "other"
    return (
        f"{text}, in {f'1 {whose} dataset' if n == 1 else f'the median of {n} {whose} datasets'} {_where(finding)}"
    )


def warnings(findings: Sequence[Finding]) -> list[str]:
    """Of the defects. One that both the fitted and the other data show is said once."""
    said: dict[tuple[object, ...], str] = {}
    for finding in (finding for finding in findings if finding.defect):
        about = finding.system, finding.aspect, finding.quantity, finding.component, bool(finding.data)
        said.setdefault(about, f"{finding.system}: {sentence(finding)}")
    return list(said.values())


def _own(findings: Sequence[Finding]) -> Iterator[str]:
    """What the model says of one subsystem."""
    limits = [each for each in findings if each.aspect == "infinite dilution" and not each.data]
    for finding in findings:
        if len(limits) == 2 and finding in limits:
            first, second = (_number(each.calculated or 0) for each in limits)
            yield f"gamma-infinity {first} and {second} {_where(finding)}"
        elif finding.aspect == "azeotrope" or not finding.data:
            yield sentence(finding)


def summary(findings: Sequence[Finding]) -> Iterator[str]:
    """A line for each subsystem, and one for its other data. Defects have their warnings, and are left out."""
    for system in dict.fromkeys(finding.system for finding in findings):
        sound = [finding for finding in findings if finding.system == system and not finding.defect]
        compared = "; ".join(
            f"{words}: {', '.join(dict.fromkeys(map(phrase, group)))}"
            for data, words in _DATA.items()
            if (group := [each for each in sound if each.data == data and each.aspect != "azeotrope"])
        )
        lines = filter(None, ("; ".join(dict.fromkeys(_own(sound))), compared))
        yield from (start + line for start, line in zip((f"{system}: ", "  "), lines, strict=False))
