"""What has become of one block of a file."""

from collections import Counter
from dataclasses import dataclass, field

from phasedb.formats.thermoml.document import Element
from phasedb.formats.thermoml.reasons import Reason
from phasedb.records import Block


@dataclass
class Account:
    element: Element
    datasets: dict[str, None] = field(default_factory=dict)
    points_left_out: Counter[Reason] = field(default_factory=Counter)
    values_left_out: Counter[str] = field(default_factory=Counter)  # of points that were kept, by column
    skipped: Reason | None = None
    notes: list[str] = field(default_factory=list)

    def block(self, number: int) -> Block:
        names = dict.fromkeys((name.text or "").strip() for name in self.element.iter("{*}ePropName"))
        notes = list(self.notes)
        if self.datasets or len(self.points_left_out) > 1:
            notes += [f"{_counted(n, 'point')} left out: {reason}" for reason, n in self.points_left_out.items()]
        notes += [f"{_counted(n, 'value')} left out: {name}" for name, n in self.values_left_out.items()]
        commonest = next((reason for reason, _ in self.points_left_out.most_common()), Reason.INCOMPLETE)
        return Block(
            label=str(number),
            property="; ".join(names),
            n_values=sum(1 for _ in self.element.iter("{*}PropertyValue")),
            datasets=tuple(self.datasets),
            skipped=None if self.datasets else (self.skipped or commonest).value,
            detail="; ".join(notes) or None,
        )


def described(block: Block) -> str:
    outcome = f"skipped: {block.skipped}" if block.skipped else ", ".join(block.datasets)
    return f"block {block.label} ({block.property}): {outcome}" + (f" ({block.detail})" if block.detail else "")


def _counted(n: int, noun: str) -> str:
    return f"{n} {noun}{'s' * (n != 1)}"
