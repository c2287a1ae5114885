"""The parts of a fit's request that are derived from the database."""

from collections.abc import Sequence

from sqlalchemy import Connection

from phasedb.jobs.engine.tasks import Request


def renewed(connection: Connection, requests: Sequence[Request]) -> list[Request]:
    return list(requests)


def as_asked(request: Request) -> Request:
    return request
