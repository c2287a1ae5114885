import shutil
import threading
from contextlib import ExitStack, closing, contextmanager

import httpx
import pytest
import uvicorn

import phasedb
from phasedb.db.engine import Store
from phasedb.web.app import create_app
from phasedb.web.server import listen
from tests.web import lab

PREFIX = "/lab/phase"


class Proxy:
    """Passes on what is asked for under PREFIX, without the prefix, as a reverse proxy does; and keeps a log."""

    def __init__(self, app):
        self.app, self.log = app, []

    async def __call__(self, scope, receive, send):
        async def logged(message):
            if message["type"] == "http.response.start":
                self.log.append((scope["path"], message["status"]))
            await send(message)

        inner = {"path": scope["path"].removeprefix(PREFIX), "raw_path": scope["raw_path"][len(PREFIX) :]}
        if not scope["path"].startswith(f"{PREFIX}/"):
            inner = {"path": "/outside", "raw_path": b"/outside"}
        await self.app(scope | inner, receive, logged)


@contextmanager
def serving(location):
    """A client of a server on loopback. Its `log` has each request's path and status."""
    with closing(Store(location, read_only=True)) as store, listen("127.0.0.1", 0) as listener:
        proxy = Proxy(create_app(store))
        server = uvicorn.Server(uvicorn.Config(proxy, log_config=None, lifespan="off", interface="asgi3"))
        thread = threading.Thread(target=server.run, args=([listener],))
        url = f"http://127.0.0.1:{listener.getsockname()[1]}{PREFIX}/"
        thread.start()
        try:
            with httpx.Client(base_url=url, trust_env=False, timeout=120) as client:
                client.log = proxy.log
                yield client
        finally:
            server.should_exit = True
            thread.join()


@pytest.fixture
def serve():
    with ExitStack() as stack:
        yield lambda location: stack.enter_context(serving(location))


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def lab_location(request, tmp_path_factory):
    """Filled once; its tests must not write."""
    folder = tmp_path_factory.mktemp("lab")
    if request.param == "sqlite":
        location = str(shutil.copy(request.getfixturevalue("sqlite_template"), folder / "phase.db"))
    else:
        postgres = request.getfixturevalue("postgres")
        location = postgres.url(postgres.create(request.getfixturevalue("postgres_template")))
    with phasedb.connect(location) as db:
        lab.fill(db, folder)
    return location


@pytest.fixture(scope="module")
def site(lab_location):
    with serving(lab_location) as client:
        yield client
