"""Axes that are not linear, with plain numbers at their ticks."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from phasedb.models.batched import Array

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _plain(value: float, _: object = None) -> str:
    if value <= 0 or 0.999e-3 <= value < 1e5:
        return f"{value:g}"
    digits, power = f"{value:.1e}".split("e")
    return f"{float(digits):g}×".removeprefix("1×") + "10" + str(int(power)).translate(_RAISED)


def logarithmic(axes: Axes, which: str = "y") -> None:
    """Call it last: it looks at what was drawn."""
    axes.set(**{f"{which}scale": "log"})
    axis, (low, high) = getattr(axes, f"{which}axis"), getattr(axes.dataLim, f"interval{which}")
    axis.set_major_locator(LogLocator(subs=(1.0,) if high > 300 * low else (1.0, 2.0, 5.0), numticks=9))
    axis.set_major_formatter(FuncFormatter(_plain))
    axis.set_minor_locator(NullLocator())


def logarithmic_if_wide(axes: Axes, ratio: float, which: str = "y") -> None:
    low, high = axes.dataLim.intervaly
    for name in which if low > 0 and high > ratio * low else "":
        logarithmic(axes, name)


def stretch_both_ends(axes: Axes, fractions: Array) -> None:
    """A logit abscissa, for mole fractions that lie very near 0 or 1."""
    inside = fractions[(fractions > 0) & (fractions < 1)]
    powers = np.clip(np.floor(np.log10([inside.min(), 1 - inside.max()]) - 0.1), -12, -1).astype(int)
    step = int(np.ceil(-powers.sum() / 5))
    ticks, labels = [0.5], ["0.5"]
    for side, power in enumerate(powers):
        for small in 10.0 ** np.arange(power, -step / 2, step):
            ticks.append(1 - small if side else small)
            labels.append(f"1−{_plain(small)}" if side and small < 9e-4 else _plain(ticks[-1]))
    axes.set_xscale("logit")
    axes.set_xlim(10.0 ** powers[0], 1 - 10.0 ** powers[1])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xticks(ticks, labels)


def axis_label(tex: str, unit: str) -> str:
    """With a unit such as J/mol or kg/m3 as a product of powers."""
    above, _, below = unit.partition("/")
    if below:
        unit = f"({above} {below.rstrip('23')}$^{{-{below[-1] if below[-1] in '23' else 1}}}$)"
    return f"${tex}$ / {unit}" if unit else f"${tex}$"
