"""An option that takes one value is refused if it is given two. Left alone, the parser would keep the last."""

from copy import copy
from typing import Any

from typer.core import TyperCommand, TyperGroup, TyperOption


def _refuse_repeats(command: TyperCommand | TyperGroup, context: Any, arguments: list[str]) -> None:
    collecting = copy(command)
    collecting.params = list(map(copy, command.params))
    single = [option for option in collecting.params if isinstance(option, TyperOption) and not option.multiple]
    for option in single:
        option.multiple = True
    given = collecting.make_parser(context).parse_args(arguments)[0]
    for option in single:
        if isinstance(values := given.get(option.name or ""), list) and len(set(values)) > 1:
            names = " / ".join(option.opts + option.secondary_opts)
            context.fail(f"{names} takes one value, and is given {len(set(values))}. Give it once")


class StrictCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _refuse_repeats(self, ctx, list(args))
        return super().parse_args(ctx, args)


class StrictGroup(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _refuse_repeats(self, ctx, list(args))
        return super().parse_args(ctx, args)
