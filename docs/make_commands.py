"""Writes commands.md from the command line's own help texts."""

import inspect
from enum import EnumType
from pathlib import Path
from typing import Any, get_type_hints

import typer.main

from phasedb.cli.app import app

HEAD = """# Commands

<!-- Written by make_commands.py. -->

`phasedb [--db PATH|URL] COMMAND`. Without `--db` the database is `PHASEDB_URL`, or else `./phase.db`.

Rows go to standard output; notes, warnings and progress to standard error. The exit status is 0 when the work is
done (failed points are data), 1 when something was refused, and 2 for wrong usage, such as two values for an
option that takes one. Quantities carry their unit, as in `-T 60C` or `-P 1atm`. A component is a name,
synonym, CAS number or InChIKey, in any letter case.
"""


def _row(parameter: Any, annotation: Any) -> str:
    is_option = parameter.param_type_name == "option"
    name = ", ".join(parameter.opts) if is_option else parameter.metavar or parameter.name.upper()
    choices = list[Any](annotation) if isinstance(annotation, EnumType) else []
    meaning = parameter.help or ""
    if not all(choice in meaning for choice in choices):
        meaning += f" One of: {', '.join(choices)}."
    value = f" {parameter.metavar}" if is_option and parameter.metavar else ""
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in (f"`{name}{value}`", meaning.strip())) + " |"


def reference() -> str:
    group: Any = typer.main.get_command(app)
    parts = [HEAD]
    for name, command in group.commands.items():
        text, _, example = inspect.cleandoc(command.help).partition("Example: ")
        parts += [f"## {name}\n", f"{text.strip()}\n", f"```\n{example}\n```\n"]
        if command.params:
            hints = get_type_hints(inspect.unwrap(command.callback))
            rows = [_row(parameter, hints[parameter.name]) for parameter in command.params]
            parts.append("\n".join(["| argument | meaning |", "|---|---|", *rows]) + "\n")
    return "\n".join(parts)


if __name__ == "__main__":
    Path(__file__).with_name("commands.md").write_text(reference(), encoding="utf-8")
