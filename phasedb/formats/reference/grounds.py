"""The ground of a set, as lines `# ground: kind | pair | mixture | points | T/K | P/Pa | x |` in its file."""

from collections.abc import Callable, Iterator

from phasedb.formats.grid import Grid
from phasedb.kinds import KINDS
from phasedb.records import Compound, Ground

_START = "ground: "


def ground_line(ground: Ground[Compound]) -> str:
    pair, system = ([each.name for each in parts] for parts in (ground.pair, ground.system))
    ranges = (
        "" if low is None else f"{low!r} to {high!r}" for low, high in (ground[4:6], ground[6:8], ground[8:])
    )
    fields = (ground.kind, " + ".join(pair), " + ".join(sorted(system)), str(ground.n_points), *ranges)
    return f"# {_START}{' | '.join(fields)} |"


def _parsed(line: str, compound: Callable[[str], Compound]) -> Ground[Compound]:
    kind, pair, system, n_points, *ranges, _ = map(str.strip, line.split("|"))
    first, second = map(compound, pair.split(" + "))
    parts = frozenset(map(compound, system.split(" + ")))
    ends = [tuple(map(float, text.split(" to "))) if text else (None, None) for text in ranges]
    (t_min, t_max), (p_min, p_max), (x_min, x_max) = ends
    if kind not in KINDS or first == second or not {first, second} <= parts or not 0 <= int(n_points) < 2**31:
        raise ValueError
    return Ground((first, second), kind, parts, int(n_points), t_min, t_max, p_min, p_max, x_min, x_max)


def read_grounds(grid: Grid, compound: Callable[[str], Compound]) -> Iterator[Ground[Compound]]:
    for comment in grid.comments:
        if comment.text.startswith(_START) and "|" in comment.text:
            try:
                yield _parsed(comment.text.removeprefix(_START), compound)
            except ValueError:
                raise grid.error(
                    "this ground is not as `export` writes it. Delete the line", comment.number
                ) from None
