"""The vapour's composition against the liquid's."""

from phasedb.reports.figures.calculator import Calculator
from phasedb.reports.figures.envelopes import draw_boiling, whole_envelope
from phasedb.reports.figures.panel import Panel, projection
from phasedb.reports.figures.remarks import draw_at_points
from phasedb.reports.figures.subject import PointGroup, Subject


def draw(panel: Panel, subject: Subject) -> None:
    c = len(subject.components)
    axes = panel.square_axes(*(f"${phase}_{1 if c == 2 else 'i'}$" for phase in "xy"))
    axes.set(xlim=(0, 1), ylim=(0, 1))
    if c == 2:
        projections = dict.fromkeys(panel.use_conditions(["t", "p"]), projection(("x", "y")))
    else:
        panel.groups = [PointGroup(name, list(subject.series)) for name in subject.components]
        projections = {group: projection(("x", "y"), component=i) for i, group in enumerate(panel.groups)}
    for group, project in projections.items():
        panel.measured(axes, group, project)

    def calculate(model: Calculator, group: PointGroup) -> None:
        if group.held:
            draw_boiling(panel, axes, model, group, whole_envelope(panel, model, group), projections[group])
        else:
            draw_at_points(panel, axes, model, group, projections[group], "x")

    panel.for_each_model(calculate)
