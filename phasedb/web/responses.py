"""A document as the answer to a request. Every link is relative, so the site works under any path prefix."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from http import HTTPStatus
from typing import Any
from urllib.parse import urlencode

from fastapi import HTTPException, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse

from phasedb.reports import rendering
from phasedb.reports.document import Document, Figure, Part, Row, Table

# Pages have no scripts and load nothing from elsewhere, and the browser is told to hold them to it.
HEADERS = {
    "Content-Security-Policy": "default-src 'none'; img-src 'self' data:; style-src 'unsafe-inline'; "
    "form-action 'self'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
}
MEDIA_TYPES = {
    "bib": "application/x-bibtex; charset=utf-8",
    "csv": "text/csv",
    "md": "text/markdown",
    "pdf": "application/pdf",
    "png": "image/png",
    "svg": "image/svg+xml",
    "tex": "application/x-tex; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xml": "application/xml",
}


def _segments(request: Request) -> list[str]:
    """Of the path below the site's top, as the browser sees them: an encoded slash parts nothing."""
    path = (request.scope.get("raw_path") or b"").decode("latin-1").partition("?")[0] or request.url.path
    return path.removeprefix(request.scope.get("root_path", "")).split("/")[1:] or [""]


def wants_json(request: Request) -> bool:
    return _segments(request)[0] == "api"


def _root(request: Request) -> str:
    return "../" * (len(_segments(request)) - 1) or "./"


def _page_link(request: Request, table: Table, page: int) -> str:
    text = request.query_params.get("q")
    list_of_its_own = table.name if _segments(request)[-1] == "search" else ""
    return f"{list_of_its_own}?{urlencode(({'q': text} if text else {}) | {'page': page})}"


def _html(request: Request, document: Document, kicker: str, downloads: Sequence[str], status: int) -> Response:
    root, path = _root(request), "/".join(_segments(request))

    def figure_link(figure: Figure) -> Callable[[str], str]:
        jobs = f"?{urlencode({'job': figure.job_ids}, doseq=True)}" * bool(figure.job_ids)
        return lambda format: f"{root}datasets/{figure.dataset_id}/figures/{figure.kind}.{format}{jobs}"

    links = [(name, f"{root}{path}/{name}") for name in downloads]
    if path and status == HTTPStatus.OK:
        links.append(("JSON", f"{root}api/{path}" + f"?{request.url.query}" * bool(request.url.query)))
    text = rendering.html(
        "page.html",
        document,
        root=root,
        collection=_segments(request)[0],
        kicker=kicker,
        downloads=links,
        q=request.query_params.get("q", ""),
        page_link=lambda table, page: _page_link(request, table, page),
        figure_link=figure_link,
    )
    return HTMLResponse(text, status, HEADERS)


def _finite(row: Row) -> Row:
    return {key: None if isinstance(v, float) and not math.isfinite(v) else v for key, v in row.items()}


def _json(request: Request, document: Document, as_list: bool) -> Response:
    tables: dict[str, list[Row]] = {}
    for table in document.tables():
        tables.setdefault(table.name, []).extend(map(_finite, table.rows))
    headers = dict(HEADERS)
    paged = [(table, table.paging) for table in document.tables() if table.paging]
    for table, paging in paged if len(paged) == 1 else ():
        headers["X-Total-Count"] = str(paging.total)
        if paging.page < paging.pages:
            headers["Link"] = f'<{_page_link(request, table, paging.page + 1)}>; rel="next"'
    whole = {"title": document.title, "facts": _finite(document.facts), "notices": document.notices}
    body: Any = next(iter(tables.values())) if as_list else whole | {"tables": tables}
    return JSONResponse(body, headers=headers)


def answer(
    request: Request, document: Document, kicker: str = "", downloads: Sequence[str] = (), as_list: bool = False
) -> Response:
    """As a page, or under /api as JSON; `as_list` then gives the rows of its one table alone."""
    for paging in (table.paging for table in document.tables() if table.paging):
        if paging.page > paging.pages:
            raise HTTPException(
                HTTPStatus.NOT_FOUND, f"There is no page {paging.page}; the last is {paging.pages}"
            )
    if wants_json(request):
        return _json(request, document, as_list)
    return _html(request, document, kicker, downloads, HTTPStatus.OK)


def refusal(request: Request, status: int, problem: str, headers: Mapping[str, str] | None = None) -> Response:
    if wants_json(request):
        response: Response = JSONResponse({"detail": problem}, status, HEADERS)
    else:
        document = Document(HTTPStatus(status).phrase.capitalize(), [Part("", f"{problem.rstrip('.')}.")])
        response = _html(request, document, str(int(status)), (), status)
    response.headers.update(headers or {})
    return response


def file(data: bytes, format: str, download_as: str = "") -> Response:
    name = re.sub(r"[^A-Za-z0-9+-]+", "_", download_as).strip("_")[:100] or "phasedb"
    saving = {"Content-Disposition": f'attachment; filename="{name}.{format}"'} if download_as else {}
    # A browser's own PDF viewer is a plug-in, which the policy for pages would forbid.
    return Response(data, media_type=MEDIA_TYPES[format], headers=saving | ({} if format == "pdf" else HEADERS))
