"""Putting a report together from stored jobs: in full for a few datasets, and as a summary for many."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from operator import itemgetter

from markupsafe import Markup
from sqlalchemy import Connection

from phasedb.db import datasets
from phasedb.db.bulk import signed
from phasedb.db.catalog import Catalog
from phasedb.reports import illustrations, rendering
from phasedb.reports.bibtex import bibtex
from phasedb.reports.document import Document, Figure, Part, Reference, counted
from phasedb.reports.queries import ids_of, rows_of
from phasedb.reports.sections import Section
from phasedb.reports.selection import Extent, Selection, fits_behind, named_datasets, of_jobs, select
from phasedb.reports.tables import consistency, deviations, measurements, parameters, provenance, scoreboard

SUFFIXES = (".html", ".htm", *rendering.TABLE_FORMATS, ".bib")
MOST_DOUBTS = 10
MOST_DATASETS, MOST_JOBS = 100, 1000  # of a full report
MOST_DRAWN = 24  # datasets; the largest are taken
MOST_IN_DETAIL = 3  # datasets that get every figure and their points
MOST_SUMMARY_FIGURES = 4


def results(connection: Connection, names: Sequence[str], job_ids: Sequence[int]) -> list[Part]:
    """What these jobs found about the datasets of these names."""
    compared = [deviations.comparison(connection, job_ids), *deviations.deviations(connection, job_ids)]
    fits = parameters.fits(connection, fits_behind(connection, job_ids))
    checked = [*consistency.checks(connection, job_ids), consistency.agreement(connection, names)]
    return [
        Part("Deviations", tables=compared),
        Part("Parameters", tables=[parameters.parameters(connection, job_ids), *fits]),
        Part("Consistency", tables=checked),
        Part("Failures and warnings", tables=provenance.problems(connection, job_ids)),
    ]


def _topics(connection: Connection, selection: Selection, whole: Selection) -> list[Part]:
    dataset_ids, job_ids, _ = selection
    in_detail = len(whole.dataset_ids) <= MOST_IN_DETAIL
    infos = list(map(datasets.by_id(connection, dataset_ids).__getitem__, dataset_ids))
    data = [measurements.datasets(connection, dataset_ids), measurements.exclusions(connection, dataset_ids)]
    points = [measurements.points(connection, info) for info in infos] if in_detail else []
    return [
        Part("Data", tables=data),
        illustrations.gallery(connection, data[0].rows, job_ids, MOST_DRAWN, in_detail),
        *results(connection, [info.name for info in infos], job_ids),
        Part("Points", tables=points),
    ]


def _provenance(connection: Connection, job_ids: Sequence[int]) -> Part:
    ids = sorted({*job_ids, *fits_behind(connection, job_ids)})
    tables = [provenance.jobs(connection, ids), provenance.inputs(connection, ids)]
    return Part("Provenance", tables=[replace(table, folded=True) for table in tables])


def _summary(connection: Connection, scope: Extent) -> list[Part]:
    worst = scoreboard.worst(connection, scope)
    shown = [next(rows) for _, rows in groupby(worst.rows, itemgetter("kind"))][:MOST_SUMMARY_FIGURES]
    figures = illustrations.figures(
        connection, [row["dataset_id"] for row in shown], [row["job_id"] for row in shown], every_kind=False
    )
    text = (
        f"This is a summary. A report of at most {MOST_DATASETS} datasets and {MOST_JOBS:,} jobs has every table: "
        "name the datasets, or their mixture with `-c`."
    )
    counts = [scoreboard.holdings(connection, scope), scoreboard.job_counts(connection, scope)]
    boards = [scoreboard.board(connection, scope, name) for name in ("scoreboard", "scoreboard_shared")]
    return [
        Part("Counts", text, tables=counts),
        Part("Scoreboard", tables=[*boards, *scoreboard.held_out(connection, scope)]),
        Part("Consistency", tables=[scoreboard.quality(connection, scope)]),
        Part("Worst datasets", figures=figures, tables=[worst]),
        Part("Missing data", tables=[scoreboard.missing(connection, scope)]),
    ]


def stale_notices(connection: Connection, selection: Selection) -> list[str]:
    """Of the jobs that are left out, and of stale sets and vapour pressures behind those that are shown."""
    notices = []
    if stale_ids := selection.stale_ids:
        # A fit's constraints are part of its request, and may differ in the one that repeats it.
        query = """
            SELECT count(*) FROM jobs j WHERE id IN ({ids})
            AND NOT EXISTS (SELECT 1 FROM jobs o WHERE o.request_hash = j.request_hash AND NOT o.stale)
            AND NOT (j.kind = 'fit' AND EXISTS (
                SELECT 1 FROM jobs o WHERE o.dataset = j.dataset AND o.kind = 'fit' AND o.id > j.id
                AND o.requested_model = j.requested_model AND NOT o.stale
            ))"""
        (waiting,) = ids_of(connection, query, stale_ids)
        remedy = f"Not yet run again: {waiting:,}; `phasedb refresh` redoes them."
        notices.append(
            f"The results of {counted(len(stale_ids), 'stale job')}, whose inputs have changed since, are "
            + "left out. "
            + (remedy if waiting else "Each has been run again.")
        )
    if Catalog(connection).doubts:
        query = "SELECT DISTINCT message FROM v_job_doubts WHERE job_id IN ({ids}) ORDER BY 1"
        doubts = [f"Used here: {row['message']}." for row in rows_of(connection, query, selection.job_ids)]
        notices += doubts[:MOST_DOUBTS] + ["The view v_job_doubts has more of these."] * (
            len(doubts) > MOST_DOUBTS
        )
    return notices


def _absent(connection: Connection, selection: Selection, models: Sequence[str]) -> list[str]:
    query = "SELECT DISTINCT model, requested_model FROM jobs WHERE id IN ({ids})"
    present = {name for row in rows_of(connection, query, selection.job_ids) for name in row.values()}
    if not selection.dataset_ids:
        return ["There are no datasets. `phasedb import` adds them."]
    if not models and not present:
        return ["These datasets have no current job. `phasedb compute`, `fit` and `check` make them."]
    return [
        f"These datasets have no current job of {model}. `phasedb compute --model {model}` makes them."
        for model in models
        if model not in present
    ]


def _section(connection: Connection, section: Section, models: Sequence[str]) -> Selection:
    names = [section.datasets] if isinstance(section.datasets, str) else section.datasets
    ids = named_datasets(connection, names, ()) or []
    return of_jobs(connection, section.jobs, ids) if section.jobs else select(connection, Extent(ids, models))


def _title(connection: Connection, scope: Extent) -> str:
    subject = "Phase equilibria"
    if scope.dataset_ids:
        query = """
            SELECT min(m.name) AS name FROM datasets d JOIN mixtures m ON m.id = d.mixture_id
            WHERE d.id IN ({ids}) GROUP BY m.sorted_members LIMIT 2"""
        mixtures = rows_of(connection, query, scope.dataset_ids)
        subject += f" of {mixtures[0]['name']}" * (len(mixtures) == 1)
    return subject + f" by {', '.join(scope.models)}" * bool(scope.models)


@dataclass(frozen=True)
class Report:
    connection: Connection
    document: Document
    dataset_ids: Sequence[int]

    def _drawn(self, figure: Figure, number: int) -> tuple[Markup, str]:
        from phasedb.reports.figures.output import inline_svg

        drawing = illustrations.draw(self.connection, figure)
        caption = f"{drawing.caption} Dataset {figure.subject}."
        return Markup(inline_svg(drawing.figure, f"figure-{number}")), caption

    def encoded(self, suffix: str) -> bytes:
        """As a file with one of the SUFFIXES."""
        if suffix in rendering.TABLE_FORMATS:
            return rendering.TABLE_FORMATS[suffix](self.document)
        if suffix != ".bib":
            return rendering.html("report.html", self.document, drawn=self._drawn).encode()
        # A summary cites few sources itself, but rests on those of all its datasets.
        facts = measurements.dataset_facts(self.connection, self.dataset_ids)
        references = [*self.document.references(), *(Reference(row["source"], row["doi"]) for row in facts)]
        return bibtex(self.connection, references).encode()


def compose(connection: Connection, scope: Extent, title: str | None, sections: Sequence[Section]) -> Report:
    if sections:
        selections = [_section(connection, section, scope.models) for section in sections]
        placed = {i for selection in selections for i in selection.dataset_ids}
        if rest := [i for i in scope.dataset_ids or () if i not in placed]:
            sections = [*sections, Section("Other datasets")]
            selections.append(select(connection, Extent(rest, scope.models)))
        whole = Selection(*(sorted(set().union(*ids)) for ids in zip(*selections, strict=True)))
        parts = [
            Part(section.heading, section.text, parts=_topics(connection, selection, whole))
            for section, selection in zip(sections, selections, strict=True)
        ]
        parts.append(_provenance(connection, whole.job_ids))
    else:
        whole = select(connection, scope)
        if len(whole.dataset_ids) > MOST_DATASETS or len(whole.job_ids) > MOST_JOBS:
            parts = _summary(connection, scope)
        else:
            parts = [*_topics(connection, whole, whole), _provenance(connection, whole.job_ids)]
    facts = {"n_datasets": len(whole.dataset_ids), "n_current_jobs": len(whole.job_ids), "created_at": signed()[0]}
    notices = [*_absent(connection, whole, scope.models), *stale_notices(connection, whole)]
    document = Document(title or _title(connection, scope), parts, facts, notices)
    return Report(connection, document, whole.dataset_ids)
