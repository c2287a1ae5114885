"""What `calc` needs beyond `Database.mixture`."""

from collections.abc import Sequence

from phasedb.api.base import Connected, Names, Overrides, set_names, settings, warn
from phasedb.db.catalog import Catalog
from phasedb.jobs.dissent import dissent
from phasedb.jobs.mixture import Mixture, equipped
from phasedb.jobs.opening import identified, resolve_mixture
from phasedb.selection import naming
from phasedb.selection.specification import Choice
from phasedb.selection.suitability import Question


def mixture_for(
    db: Connected,
    question: Question,
    components: Sequence[str],
    model: str,
    params: Names | None,
    overrides: Overrides,
) -> tuple[Mixture, list[str]]:
    """With the sets that suit the question, and what the stored measurements have against it."""
    choice = Choice(model, set_names(params), settings(overrides))
    found = identified(db._store, components, choice)
    with db._store.read() as connection:
        catalog = Catalog(connection)
        ids = naming.ids_in(catalog, found)
        mixture = resolve_mixture(catalog, ids, choice, question)
        objections = dissent(catalog, mixture, ids, question) if choice.by_default else []
    warn(mixture.warnings)
    return equipped(mixture, {}, None), objections
