"""What sums over many datasets: counts, the scoreboard, the worst datasets and what is missing."""

from collections import defaultdict

from sqlalchemy import Connection

from phasedb.db.views import definitions
from phasedb.db.views.scoreboard import DEVIATION
from phasedb.db.views.scoreboard import views as scoreboard_views
from phasedb.kinds import KINDS
from phasedb.quantities import BY_COLUMN
from phasedb.reports.document import Row, Table
from phasedb.reports.queries import rows_of
from phasedb.reports.selection import Extent

MOST_MISSING = 25
MOST_WORST = 3  # of each kind and quantity

_FITTED = (
    "Where a model's parameters were fitted or trained on the pairs of some datasets, a column counts these: "
    "its figure then flatters it, and the one to trust is that on held-out pairs."
)
_PERCENTILES = (
    "Median and 90th percentile over datasets, of the AARD in % for P, γ∞ and density, and else of the AAD."
)

# Each view's title and note, and the columns that its rows are grouped by.
_BOARDS = {
    "scoreboard": (
        "Scoreboard",
        "Current compute jobs with no `--params`, `--set` or `--tie-lines`. Each dataset counts once, by its "
        "pressure or temperature where that was measured; AAD is in the quantity's unit. A dataset with a failed "
        "point ranks last, and there is no median where half do. Coverage is a share of all datasets of the kind, "
        "whether or not the model was run on them. The models cover different datasets here. " + _FITTED,
        ("model",),
    ),
    "scoreboard_shared": (
        "Scoreboard on the datasets that every model has scored",
        "Without the models that were run on few of a kind's datasets, or could score few of them. " + _FITTED,
        ("model",),
    ),
    "scoreboard_paired": ("Scoreboard on the datasets that two models share", _FITTED, ("model", "other_model")),
    "scoreboard_by_pressure": ("Scoreboard by pressure", _FITTED, ("pressure_range", "model")),
    "scoreboard_by_family": ("Scoreboard by chemical family", _FITTED, ("family", "model")),
}


def _within(scope: Extent, view: str) -> str:
    """A view over v_scores or v_set_scores, as a table of only the scores and datasets in scope."""
    views = definitions() | scoreboard_views(Extent(scope.dataset_ids).where("d.id", ""))
    query = views.get(view, view)
    name = "v_set_scores" if "v_set_scores" in query else "v_scores"
    scores = f"SELECT * FROM ({views[name]}) s WHERE {scope.where('s.dataset_id', 's.job_id')}"
    return f"(WITH {name} AS ({scores}) SELECT * FROM ({query}) q) board"


def _rank(row: Row) -> tuple[int, int]:
    return list(KINDS).index(row["kind"]), list(BY_COLUMN).index(row["quantity"])


def board(connection: Connection, scope: Extent, name: str) -> Table:
    title, note, by = _BOARDS[name]
    keys = ("kind", "quantity", *by)
    figures = (
        "n_datasets, coverage_pct, n, failed_pct, median_aard_pct, median_aad, nullif(n_fitted, 0) AS n_fitted"
    )
    rows = rows_of(connection, f"SELECT {', '.join(keys)}, {figures} FROM {_within(scope, f'v_{name}')}")
    rows.sort(key=lambda row: (_rank(row), [row[key] for key in keys]))
    headings = {"other_model": "Shared with", "n_fitted": "Fitted on"}
    return Table(name, title, rows, note, headings=headings, grouped=len(keys) - 1)


def held_out(connection: Connection, scope: Extent) -> list[Table]:
    """Without rows unless a model was fitted or trained on some mixtures."""
    query = f"""
        SELECT kind, quantity, model, params, exposure, n_datasets, n, n_failed, median, p90
        FROM {_within(scope, "v_scoreboard_by_exposure")} WHERE kind <> 'psat'"""
    rows = rows_of(connection, query)
    known = {(row["model"], row["params"]) for row in rows if row["exposure"] != "not known" or row["params"]}
    apart = [row for row in rows if (row["model"], row["params"]) in known]
    query = f"""
        SELECT kind, quantity, n_components, model, params, other_model, other_params, n_datasets,
            n_failed, other_n_failed, median, other_median, p90, other_p90
        FROM {_within(scope, "v_scoreboard_held_out")}
        WHERE subset = 'held out' AND ionic_liquid = 'all'
            AND pressure_range = CASE kind WHEN 'vle' THEN 'up to 500 kPa' ELSE 'all' END"""
    beside = (
        rows_of(connection, query) if any(row["exposure"] not in ("fitted", "not known") for row in apart) else []
    )
    for each in (apart, beside):
        each.sort(key=lambda row: (_rank(row), [str(value or "") for value in list(row.values())[2:7]]))
    headings = {
        "params": "Set",
        "exposure": "Pairs",
        "p90": "90th pct.",
        "other_model": "Beside",
        "other_params": "Its set",
        "other_n_failed": "Its failed",
        "other_median": "Its median",
        "other_p90": "Its 90th pct.",
    }
    unknown = "It is not known what the authors of published tables and sets fitted on."
    return [
        Table(
            "scoreboard_by_exposure",
            "Fitted and held-out pairs",
            apart,
            f"{_PERCENTILES} {unknown}",
            headings=headings,
            grouped=4,
        ),
        Table(
            "scoreboard_held_out",
            "Held-out pairs, beside other models",
            beside,
            f"On the datasets that both have scored; VLE up to 500 kPa. {_PERCENTILES}",
            headings=headings,
            grouped=5,
        ),
    ]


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
    best = f"""
        SELECT *, row_number() OVER (PARTITION BY kind, quantity ORDER BY off DESC, dataset_id) AS place FROM (
            SELECT kind, quantity, dataset_id, min({DEVIATION}) AS off FROM v_scores
            WHERE {DEVIATION} IS NOT NULL GROUP BY 1, 2, 3
        ) best"""
    places = rows_of(connection, f"SELECT * FROM {_within(scope, best)} WHERE place <= {MOST_WORST}")
    chosen = Extent([row["dataset_id"] for row in places], scope.models)
    query = f"""
        SELECT s.kind, s.quantity, s.dataset, m.name AS system, s.model, s.n, s.aard_pct, s.aad, s.job_id,
            s.dataset_id, s.mixture_id
        FROM v_scores s JOIN mixtures m ON m.id = s.mixture_id
        WHERE {chosen.where("s.dataset_id", "s.job_id")} AND {DEVIATION} IS NOT NULL
        ORDER BY {DEVIATION}, s.job_id"""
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
