"""The heat and entropy terms of a regular solution's ln gamma."""

import numpy as np

from phasedb.errors import NotApplicable
from phasedb.jobs.mixture import liquid_model
from phasedb.models.activity.regular_solution import RegularSolution
from phasedb.reports.figures import style
from phasedb.reports.figures.panel import Panel
from phasedb.reports.figures.subject import Subject, conditions, fine_grid

TERMS = ("ln γ", "heat of mixing term", "excess entropy term")


def draw(panel: Panel, subject: Subject) -> None:
    groups, _ = conditions(subject, ["t"])
    liquids = [liquid_model(model.mixture) for model in subject.models]
    if len(groups) != 1 or len(liquids) != 1 or not isinstance(liquids[0], RegularSolution):
        raise NotApplicable("The terms of ln gamma need one temperature and the one model regular-solution")
    (model,), x = subject.models, fine_grid()
    panel.groups, T = groups, np.full(len(x), groups[0].value)
    volumes = liquids[0].cohesion.at(T)[0].T[:, model.order]
    size = volumes / (x * volumes).sum(1, keepdims=True)
    whole, entropy = np.log(model.gamma(T, x).gamma), np.log(size) + 1 - size
    for i in range(2):
        axes = panel.axes("$x_1$", rf"ln $\gamma_{i + 1}$ and its terms", beside=True)
        axes.axhline(0, color=style.PALE, linewidth=0.7)
        axes.set_xlim(0, 1)
        for k, (name, values) in enumerate(zip(TERMS, (whole, whole - entropy, entropy), strict=True)):
            axes.plot(x[:, 0], values[:, i], color=style.COLOURS[k], linestyle=style.DASHES[k], label=name)
            panel.key(
                f"{name}, {model.label}" if k == 0 else name, color=style.COLOURS[k], linestyle=style.DASHES[k]
            )
    if np.isfinite(whole).any():
        panel.drawn.add(model.label)
    else:
        panel.note("no solution", model)
