"""The rows behind `list` and `show`."""

from collections.abc import Sequence
from contextlib import suppress

from sqlalchemy import Connection

from phasedb.api.base import names, warn
from phasedb.db import datasets
from phasedb.db.catalog import Catalog, SetInfo, find_set
from phasedb.db.components import Component, read_components
from phasedb.db.engine import Store
from phasedb.db.grounds import read_grounds
from phasedb.db.points import point_table
from phasedb.db.query import Rows, fetch
from phasedb.db.trained import trained_head
from phasedb.errors import PhaseDBError, UnknownName
from phasedb.jobs.train.lineage import Told, lineage
from phasedb.jobs.train.pedigree import pedigree_of
from phasedb.models.parameters import Parameter, Scope, Slot
from phasedb.models.registry import MODELS, modifiers, parse_model
from phasedb.reports.component_rows import component_rows
from phasedb.selection import naming
from phasedb.selection.networks import network_of
from phasedb.selection.suitability import in_words

_HOLDS = "SELECT id FROM datasets JOIN mixture_components USING (mixture_id) WHERE component_id = {id}"
# Each listing's query, its condition for one component, and its order.
_LISTINGS = {
    "components": (
        "SELECT name, cas, inchikey, formula, tc_k, pc_kpa, omega, tb_k FROM v_components",
        "component_id = {id}",
        "component_id",
    ),
    "datasets": (
        "SELECT dataset, kind, system, n_components, n_points, t_min_k, t_max_k, p_min_kpa, p_max_kpa, "
        "excluded, doi, source FROM v_datasets",
        f"dataset_id IN ({_HOLDS})",
        "dataset_id",
    ),
    "parameters": (
        "SELECT parameter_set, model, n_values, n_pinned, fit_job_id, source, version, stale, retired "
        "FROM v_parameter_sets",
        "set_id IN (SELECT set_id FROM parameters WHERE {id} IN (component1_id, component2_id))",
        "lower(parameter_set)",
    ),
    "jobs": (
        "SELECT job_id, kind, dataset, model, parameter_set, status, stale, created_at, created_by, code_version, "
        "error FROM v_jobs",
        f"job_id IN (SELECT job_id FROM job_datasets WHERE dataset_id IN ({_HOLDS}))",
        "job_id",
    ),
}

_VALUES = """
SELECT k.name AS parameter, c1.name AS component1, c2.name AS component2, k.group1, k.group2, m.name AS system,
    k.value, k.std_error, k.unit
FROM parameters k
LEFT JOIN components c1 ON c1.id = k.component1_id
LEFT JOIN components c2 ON c2.id = k.component2_id
LEFT JOIN mixtures m ON m.id = k.system_id
WHERE k.set_id = :id ORDER BY k.id"""


def _key(parameter: Parameter) -> str:
    return str(Slot(parameter.name, ("M", "N")) if parameter.scope is Scope.GROUPS else next(parameter.slots(2)))


def list_models() -> Rows:
    rows = []
    for name, model in MODELS.items():
        options = " ".join(f"+{modifier}" for modifier in modifiers(name))
        keys = " ".join(map(_key, parse_model(name).parameters))
        rows.append((name, model.kind, keys or None, options, model.reference))
    return Rows(("model", "kind", "parameters", "options", "reference"), rows)


def list_rows(store: Store, what: str, components: Sequence[str]) -> Rows:
    if what == "models":
        return list_models()
    if what not in _LISTINGS:
        raise UnknownName(f"There is no list of {what!r}", [*_LISTINGS, "models"])
    query, condition, order = _LISTINGS[what]
    with store.read() as connection:
        found = [naming.identify(connection, name) for name in names(components)]
        conditions = [condition.format(id=each.id if isinstance(each, Component) else 0) for each in found]
        where = (" OR " if what == "components" else " AND ").join(conditions) or "1 = 1"
        return fetch(connection, f"{query} WHERE {where} ORDER BY {order}")


def _set_values(connection: Connection, set_id: int) -> Rows:
    """Each with the data behind its pair."""
    grounds = read_grounds(connection, [set_id])[set_id]
    named = {i: part.name for i, part in read_components(connection, (i for g in grounds for i in g.pair)).items()}

    def ground(*pair: str) -> str | None:
        return "; ".join(in_words(g, named) for g in grounds if {named[i] for i in g.pair} == set(pair)) or None

    columns, rows = fetch(connection, _VALUES, id=set_id)
    return Rows((*columns, "ground"), [(*row, ground(*row[1:3])) for row in rows])


def _trained_model(connection: Connection, info: SetInfo) -> Rows:
    network = network_of(connection, info)
    facts = {
        "model": info.model,
        "train job": info.fit_job_id and str(info.fit_job_id),
        "weights": f"SHA-256 {network.sha256}",
        "trained pairs": f"{len(network.pairs):,}",
    }
    head = (Told(what, info.name, value) for what, value in facts.items() if value)
    return Rows(Told._fields, [*head, *lineage(info.name, pedigree_of(network))])


def show(store: Store, name: str) -> Rows:
    with store.read() as connection:
        if info := datasets.by_name(connection, [name]).get(name):
            return point_table(connection, info.id)
        if found := find_set(connection, name):
            warn(Catalog(connection).doubts.get(("parameter_sets", found.id), ()))
            is_trained = trained_head(connection, found.id)
            return _trained_model(connection, found) if is_trained else _set_values(connection, found.id)
    with suppress(UnknownName):
        declared = parse_model(name).parameters
        rows = [(_key(p), p.scope.value, p.unit or None, p.default, *p.bounds, p.meaning) for p in declared]
        return Rows(("key", "scope", "unit", "default", "fit_min", "fit_max", "meaning"), rows)
    try:
        (component,) = naming.components_named(store, [name])
    except UnknownName as unknown:
        with store.read() as connection:
            try:
                near = [info.name for info in datasets.find(connection, [name])]
            except UnknownName as no_dataset:
                near = list(no_dataset.candidates)
        problem = f"No dataset, parameter set or model is named {name!r}. As a component: {unknown.problem}"
        raise UnknownName(problem, [*unknown.candidates, *near[:8]]) from None
    if not isinstance(component, Component):
        raise PhaseDBError(f"{component.name} is not stored yet. A user who may write adds it by naming it")
    with store.read() as connection:
        catalog = Catalog(connection)
        catalog.load([component.id])
        if curve := catalog.pure[component.id].get(("psat",)):
            warn(catalog.doubts.get(("vapor_pressures", curve.id), ()))
        return component_rows(connection, component)
