"""Passwords leave the arguments before these are parsed, so that no message or record can repeat them."""

import re

_LOCATION = re.compile(r"\s*(--[\w-]+=)?([\w+:]+:/|\w+\s*=)")  # a URL, or libpq's key=value form
_given: dict[str, str] = {}


def masked(argument: str) -> str:
    start = _LOCATION.match(argument)
    if not start:
        return argument
    option = start[1] or ""
    value = argument.removeprefix(option)
    hidden = re.sub(r"(?is)(password\s*=).+", r"\1***", value)
    hidden = re.sub(r"(?s)(:/+[^:/]*:).*@", r"\1***@", hidden)
    _given[hidden] = value
    return option + hidden


def as_given(location: str) -> str:
    """For the arguments that are meant to be a database."""
    return _given.get(location, location)
