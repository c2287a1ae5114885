"""What sums over many datasets: counts, the scoreboard, the worst datasets and what is missing."""

from collections import defaultdict

from sqlalchemy import Connection

from phasedb.db.views import definitions
from phasedb.db.views.scoreboard import views as scoreboard_views
from phasedb.kinds import KINDS
from phasedb.quantities import BY_COLUMN, QUANTITIES
from phasedb.reports.document import Row, Table
from phasedb.reports.queries import rows_of
from phasedb.reports.selection import Extent

MOST_MISSING = 25
MOST_WORST = 3  # of each kind and quantity

# Each view's title and note, and the columns that its rows are grouped by.
_BOARDS = {
    "scoreboard": (
        "Scoreboard",
        "Current compute jobs with no `--params`, `--set` or `--tie-lines`. Each dataset counts once, by its "
        "pressure or temperature where that was measured; AAD is in the quantity's unit. A dataset with a failed "
        "point ranks last, and there is no median where half do. Coverage is a share of all datasets of the kind, "
        "whether or not the model was run on them. The models cover different datasets here.",
        ("model",),
    ),
    "scoreboard_shared": (
        "Scoreboard on the datasets that every model has scored",
        "Without the models that were run on few of a kind's datasets, or could score few of them.",
        ("model",),
    ),
    "scoreboard_paired": ("Scoreboard on the datasets that two models share", "", ("model", "other_model")),
    "scoreboard_by_pressure": ("Scoreboard by pressure", "", ("pressure_range", "model")),
    "scoreboard_by_family": ("Scoreboard by chemical family", "", ("family", "model")),
}


def _within(scope: Extent, view: str) -> str:
    """A view over v_scores, as a table of only the scores and datasets in scope."""
    views = definitions() | scoreboard_views(Extent(scope.dataset_ids).where("d.id", ""))
    scores = f"SELECT * FROM ({views['v_scores']}) s WHERE {scope.where('s.dataset_id', 's.job_id')}"
    return f"(WITH v_scores AS ({scores}) {views.get(view, view)}) board"


def _rank(row: Row) -> tuple[int, int]:
    return list(KINDS).index(row["kind"]), list(BY_COLUMN).index(row["quantity"])


def board(connection: Connection, scope: Extent, name: str) -> Table:
    title, note, by = _BOARDS[name]
    keys = ("kind", "quantity", *by)
    figures = "n_datasets, coverage_pct, n, failed_pct, median_aard_pct, median_aad"
    rows = rows_of(connection, f"SELECT {', '.join(keys)}, {figures} FROM {_within(scope, f'v_{name}')}")
    rows.sort(key=lambda row: (_rank(row), [row[key] for key in keys]))
    return Table(name, title, rows, note, headings={"other_model": "Shared with"}, grouped=len(keys) - 1)


def holdings(connection: Connection, scope: Extent) -> Table:
    query = f"""
        SELECT d.kind, count(*) AS n_datasets, count(DISTINCT m.sorted_members) AS n_mixtures,
            sum(d.n_points) AS n, count(DISTINCT d.source_id) AS n_sources
        FROM datasets d JOIN mixtures m ON m.id = d.mixture_id
        WHERE NOT d.superseded AND {Extent(scope.dataset_ids).where("d.id", "")}
        GROUP BY d.kind ORDER BY 2 DESC, 1"""
    return Table("holdings", "Measurements", rows_of(connection, query))


def job_counts(connection: Connection, scope: Extent) -> Table:
    query = f"""
        SELECT kind, requested_model AS model,
            count(CASE WHEN NOT stale AND status = 'done' THEN 1 END) AS n_done,
            count(CASE WHEN NOT stale AND status = 'failed' THEN 1 END) AS n_failed,
            count(CASE WHEN stale THEN 1 END) AS n_stale
        FROM jobs WHERE id IN (SELECT job_id FROM job_datasets k WHERE {scope.where("k.dataset_id", "k.job_id")})
        GROUP BY 1, 2 ORDER BY 1, 2"""
    return Table("job_counts", "Jobs", rows_of(connection, query), grouped=1)


def quality(connection: Connection, scope: Extent) -> Table:
    query = f"""
        SELECT q.kind, q.status, count(*) AS n_datasets, avg(q.quality) AS quality,
            count(CASE WHEN q.n_outliers > 0 THEN 1 END) AS n_with_outliers,
            count(CASE WHEN q.n_disagreeing > 0 THEN 1 END) AS n_disagreeing
        FROM v_quality q JOIN job_datasets k ON k.job_id = q.job_id
        WHERE {Extent(scope.dataset_ids).where("k.dataset_id", "")} GROUP BY 1, 2 ORDER BY 1, 2"""
    headings = {"quality": "Mean quality", "status": "Tests", "n_disagreeing": "Disagreeing with others"}
    return Table("consistency", "Consistency", rows_of(connection, query), headings=headings, grouped=1)


def worst(connection: Connection, scope: Extent) -> Table:
    relative = ", ".join(f"'{each.shown_column}'" for each in QUANTITIES.values() if each.in_percent)
    measure = f"CASE WHEN quantity IN ({relative}) THEN aard_pct ELSE aad END"
    best = f"""
        SELECT *, row_number() OVER (PARTITION BY kind, quantity ORDER BY off DESC, dataset_id) AS place FROM (
            SELECT kind, quantity, dataset_id, min({measure}) AS off FROM v_scores
            WHERE {measure} IS NOT NULL GROUP BY 1, 2, 3
        ) best"""
    places = rows_of(connection, f"SELECT * FROM {_within(scope, best)} WHERE place <= {MOST_WORST}")
    chosen = Extent([row["dataset_id"] for row in places], scope.models)
    query = f"""
        SELECT s.kind, s.quantity, s.dataset, m.name AS system, s.model, s.n, s.aard_pct, s.aad, s.job_id,
            s.dataset_id, s.mixture_id
        FROM v_scores s JOIN mixtures m ON m.id = s.mixture_id
        WHERE {chosen.where("s.dataset_id", "s.job_id")} AND {measure} IS NOT NULL ORDER BY {measure}, s.job_id"""
    scores: dict[tuple[int, str], list[Row]] = defaultdict(list)
    for row in rows_of(connection, query):
        scores[row["dataset_id"], row["quantity"]].append(row)
    places.sort(key=lambda row: (_rank(row), row["place"]))
    note = "Even the best model is far from these. The cause may lie in the data, a constant or the models."
    rows = [scores[row["dataset_id"], row["quantity"]][0] for row in places]
    return Table("worst", "Worst datasets", rows, note, headings={"model": "Best model"}, grouped=2)


def missing(connection: Connection, scope: Extent) -> Table:
    query = f"""
        SELECT missing, subject, count(*) AS n_datasets, sum(n_points) AS n FROM (
            SELECT DISTINCT g.missing, g.subject, g.dataset, g.n_points FROM v_gaps g
            WHERE g.job_id IN (SELECT job_id FROM job_datasets k WHERE {scope.where("k.dataset_id", "k.job_id")})
        ) blocked GROUP BY 1, 2 ORDER BY 3 DESC, 4 DESC, 1, 2 LIMIT {MOST_MISSING}"""
    note = f"The {MOST_MISSING} gaps that block the most datasets, at most; the view v_missing_data has all."
    return Table("missing_data", "Missing data", rows_of(connection, query), note, headings={"subject": "For"})
