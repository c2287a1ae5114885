"""The routes. They are a public promise: docs/web.md lists them."""

import logging
from collections.abc import Callable
from http import HTTPStatus
from typing import Annotated, Any, Literal

from fastapi import FastAPI, Path, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, RedirectResponse
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException

from phasedb._version import __version__
from phasedb.db.engine import StorageError, Store
from phasedb.errors import PhaseDBError, UnknownName
from phasedb.reports.document import PAGE_SIZE, Row
from phasedb.web import files, overview, responses
from phasedb.web.lists import Collection
from phasedb.web.pages import PAGES, id_named

LARGEST_ID = 2**31 - 1  # of an INTEGER on PostgreSQL

Id = Annotated[int, Path(ge=1, le=LARGEST_ID)]
IdOrName = Annotated[
    Annotated[int, Field(ge=1, le=LARGEST_ID)] | Annotated[str, Field(max_length=200, pattern=r"^[^\x00]*$")],
    Field(union_mode="left_to_right"),
    Path(description="An ID. The name of a component or dataset leads to its ID."),
]
Page = Annotated[int, Query(ge=1, le=LARGEST_ID, description=f"Of {PAGE_SIZE} rows; X-Total-Count counts all.")]
Text = Annotated[str, Query(max_length=200, pattern=r"^[^\x00]*$", description="What to search for.")]
JobIds = Annotated[
    list[Annotated[int, Field(ge=1, le=LARGEST_ID)]] | None,
    Query(max_length=files.MOST_JOBS, description="The jobs whose models are drawn."),
]


class PageContents(BaseModel):
    """What a page shows. Rows have the column names of the SQL views, with the unit in the name."""

    title: str
    facts: Row
    notices: list[str]
    tables: dict[str, list[Row]]


def _both(app: FastAPI, path: str, summary: str, model: Any = PageContents) -> Callable[[Any], None]:
    """Route a page, and its rows as JSON under /api."""

    def route(function: Any) -> None:
        app.get(f"/api{path}", summary=summary, response_model=model)(function)
        app.api_route(path, methods=["GET", "HEAD"], response_class=HTMLResponse, include_in_schema=False)(
            function
        )

    return route


def _route_collection(app: FastAPI, store: Store, collection: Collection) -> None:
    noun = collection.removesuffix("s")
    downloads = [f"data.{format}" for format in files.DATA_FORMATS if collection == "datasets"]
    downloads += [*(f"tables.{format}" for format in files.TABLE_FORMATS), "sources.bib"]

    @_both(app, f"/{collection}", f"List or search {collection}", list[Row])
    def listing(request: Request, q: Text = "", page: Page = 1) -> Response:
        with store.read() as connection:
            document = overview.collection_page(connection, collection, q, page)
        return responses.answer(request, document, as_list=True)

    @_both(app, f"/{collection}/{{id}}", f"One {noun}")
    def one(request: Request, id: IdOrName, page: Page = 1) -> Response:
        with store.read() as connection:
            if isinstance(id, str):  # a relative address, which keeps a path prefix
                return RedirectResponse(f"{id_named(connection, collection, id)}?page={page}")
            document = PAGES[collection](connection, id, page)
        return responses.answer(request, document, noun, downloads)

    @app.get(f"/{collection}/{{id}}/{{file}}", summary=f"A download of one {noun}", response_class=Response)
    def download(id: Id, file: Annotated[str, Path(description=", ".join(downloads))]) -> Response:
        if file not in downloads:
            raise UnknownName(f"There is no download {file!r}", downloads)
        stem, format = file.split(".")
        with store.read() as connection:
            title, data = files.download(connection, collection, id, stem, format)
        return responses.file(data, format, f"{title}-{stem}")


def _refuse_tidily(app: FastAPI) -> None:
    @app.exception_handler(HTTPException)
    def unrouted(request: Request, error: HTTPException) -> Response:
        problem = "There is no such page" if error.detail == HTTPStatus.NOT_FOUND.phrase else error.detail
        return responses.refusal(request, error.status_code, problem, error.headers)

    @app.exception_handler(RequestValidationError)
    def invalid(request: Request, error: RequestValidationError) -> Response:
        problem = "; ".join(f"{each['loc'][1]}: {each['msg']}" for each in error.errors())
        return responses.refusal(request, 422, problem)

    @app.exception_handler(PhaseDBError)
    def refused(request: Request, error: PhaseDBError) -> Response:
        if isinstance(error, StorageError):  # its message names the database, which is for the log alone
            logging.getLogger("uvicorn.error").error("%s", error)
            return responses.refusal(request, 503, "The database does not answer. Try again later")
        return responses.refusal(request, 404 if isinstance(error, UnknownName) else 422, str(error))


def create_app(store: Store) -> FastAPI:
    """With the scoreboard worked out, so that no visitor waits for it."""
    # The interactive pages of FastAPI would load scripts from elsewhere, and a redirect would lose a path prefix.
    app = FastAPI(title="phasedb", version=__version__, openapi_url=None, redirect_slashes=False)
    _refuse_tidily(app)
    board = overview.Scoreboard(store)
    board.page(1)

    @_both(app, "/", "What the database holds")
    def home(request: Request) -> Response:
        with store.read() as connection:
            return responses.answer(request, overview.home(connection))

    @app.get("/api", include_in_schema=False)
    def api() -> Response:
        return RedirectResponse("api/")

    @_both(app, "/search", "Search by name, synonym, CAS number, InChIKey or DOI")
    def search(request: Request, q: Text = "") -> Response:
        with store.read() as connection:
            return responses.answer(request, overview.search(connection, q))

    @_both(app, "/scoreboard", "The scoreboard")
    def scoreboard(request: Request, page: Page = 1) -> Response:
        return responses.answer(request, board.page(page))

    @app.get("/datasets/{id}/figures/{kind}.{format}", summary="A figure of one dataset", response_class=Response)
    def figure(id: Id, kind: str, format: Literal["svg", "png", "pdf"], job: JobIds = None) -> Response:
        return responses.file(files.figure(store, id, kind, format, job or ()), format)

    for collection in PAGES:
        _route_collection(app, store, collection)

    @app.get("/openapi.json", include_in_schema=False)
    @app.get("/api/openapi.json", include_in_schema=False)
    def description(request: Request) -> dict[str, Any]:
        return app.openapi() | {"servers": [{"url": ".." if responses.wants_json(request) else "."}]}

    return app
