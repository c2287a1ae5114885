"""An option that takes one value is refused if it is given two. Left alone, the parser would keep the last."""

from collections.abc import Iterator
from copy import copy
from typing import Any

from typer.core import TyperCommand, TyperGroup, TyperOption

from phasedb.cli.output import note


def _repeats(command: TyperCommand | TyperGroup, context: Any, arguments: list[str]) -> Iterator[str]:
    collecting = copy(command)
    collecting.params = list(map(copy, command.params))
    single = [option for option in collecting.params if isinstance(option, TyperOption) and not option.multiple]
    for option in single:
        option.multiple = True
    given = collecting.make_parser(context).parse_args(arguments)[0]
    for option in single:
        if isinstance(values := given.get(option.name or ""), list) and len(set(values)) > 1:
            names = " / ".join(option.opts + option.secondary_opts)
            yield f"{names} takes one value, and is given {len(set(values))}"


class StrictCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        for problem in _repeats(self, ctx, list(args)):
            ctx.fail(f"{problem}. Give it once")
        return super().parse_args(ctx, args)


class WatchfulGroup(TyperGroup):
    """A later --db may override that of an alias or a wrapper script, so it only gets a warning."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        for problem in _repeats(self, ctx, list(args)):
            note(f"warning: {problem}. The last is used")
        return super().parse_args(ctx, args)
