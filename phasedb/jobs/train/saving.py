"""A trained model as a parameter set, and whether its rows still say what its weights do."""

from typing import Any

from sqlalchemy import Connection, select

from phasedb.db.bulk import insert_rows
from phasedb.db.catalog import SetInfo
from phasedb.db.parameter_sets import add_parameter_set, require_set
from phasedb.db.schema.jobs import jobs
from phasedb.db.schema.trained import trained_figures, trained_models, trained_pairs, training_figures
from phasedb.db.trained import read_pairs, read_weights, trained_head
from phasedb.errors import PhaseDBError
from phasedb.jobs.train.pedigree import Pedigree, pedigree_of
from phasedb.models.network import Network
from phasedb.records import PRIORITY_LAB, ParameterSet, Source
from phasedb.selection.networks import LEARNED


def _head(set_id: int, network: Network, pedigree: Pedigree) -> tuple[Any, ...]:
    parent = pedigree.parent, pedigree.parent_sha256
    return set_id, network.sha256, *parent, *pedigree.counts, pedigree.command, pedigree.code_version


def add_model(
    connection: Connection,
    name: str,
    network: Network,
    *,
    job_id: int | None = None,
    priority: int = PRIORITY_LAB,
    licence: str | None = None,
    supersede: bool = False,
) -> bool:
    """False if it is in force under this name already. The caller records the change."""
    pedigree = pedigree_of(network)
    n_datasets, _, n_sources = pedigree.counts
    citation = f"Trained with phasedb (datasets: {n_datasets:,}; sources: {n_sources:,})"
    source = Source(citation + f", starting from {pedigree.parent}" * bool(pedigree.parent), licence=licence)
    record = ParameterSet(name, LEARNED, source, (), priority=priority)
    if add_parameter_set(connection, record, {}, {}, (), job_id, None, supersede, network.sha256) is None:
        return False
    if not trained_head(connection, set_id := require_set(connection, name).id):
        insert_rows(connection, trained_models, [(*_head(set_id, network, pedigree), network.data)])
        insert_rows(connection, trained_pairs, [(set_id, *pair) for pair in sorted(network.pairs)])
        insert_rows(connection, trained_figures, [(set_id, *figure) for figure in pedigree.figures])
    return True


def _altered_part(connection: Connection, info: SetInfo) -> str | None:
    head, network = trained_head(connection, info.id), Network(read_weights(connection, info.id))
    if not head or network.sha256 != head.sha256:
        return "its weights do not give their hash"
    pedigree = pedigree_of(network)
    holds = {
        "trained_models": tuple(head) == _head(info.id, network, pedigree),
        "trained_pairs": read_pairs(connection, info.id) == set(network.pairs),
    }
    for table, owner in ((trained_figures, info.id), (training_figures, info.fit_job_id)):
        rows = connection.execute(select(table).where(table.c[0] == owner))
        holds[table.name] = not owner or {row[1:] for row in rows} == set(pedigree.figures)
    made_from = connection.scalar(select(jobs.c.input_hash).where(jobs.c.id == info.fit_job_id))
    holds["parameter_sets.fit_job_id"] = not info.fit_job_id or made_from == pedigree.input_hash
    return next((f"{name} and its weights disagree" for name, is_true in holds.items() if not is_true), None)


def alteration(connection: Connection, info: SetInfo) -> str | None:
    """It reads the weights anew, whatever this process has loaded."""
    try:
        what = _altered_part(connection, info)
    except PhaseDBError as damage:
        what = str(damage)
    return what and f"the trained model {info.label} has been altered: {what}"
