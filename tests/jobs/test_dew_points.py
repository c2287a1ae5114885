"""Jobs on synthetic dew points of both branches, and which older jobs that correction makes stale."""

from contextlib import closing

import numpy as np
import pytest

from phasedb.db.engine import Store
from phasedb.jobs.engine.plans import Planner
from phasedb.jobs.engine.tasks import Request, encode_options
from tests.jobs.test_scoreboard import add
from tests.marks import on_sqlite


@on_sqlite
def test_compute_and_fit_recover_the_model_behind_both_branches(db, tmp_path):
    mixture = db.mixture(["methane", "butane"], "pr", overrides={"l12": 0.03})
    made = mixture.bubble_p(310, np.array([[0.05], [0.15], [0.5], [0.58], [0.66]]))
    assert (mixture.dew_p(310, made.y).p < 0.6 * made.p).sum() == 3
    rows = "".join(f"310,{p},{y}\n" for p, y in zip(made.p, made.y[:, 0], strict=True))
    name = add(db, tmp_path, "dew", "methane; butane", f"T/K,P/Pa,y1\n{rows}")
    (row,) = db.compute(name, "pr", overrides={"l12": 0.03}).deviations().dicts()
    assert (row["n"], row["aard_pct"]) == (5, pytest.approx(0, abs=1e-4))
    db.fit(name, "pr", folds=0, save="found")
    assert db.mixture(["methane", "butane"], "pr", "found").parameters["l12"] == pytest.approx(0.03, abs=1e-5)


@on_sqlite
def test_only_jobs_that_can_move_are_corrected(db, location, tmp_path):
    tables = {
        "dense-dew": "T/K,P/MPa,y1\n344,6,0.75\n",
        "thin-dew": "T/K,P/MPa,y1\n280,0.3,0.5\n",
        "hot-isobar": "T/K,P/MPa,x1\n320,2,0.2\n340,2,0.1\n",
        "cold-isobar": "T/K,P/MPa,x1\n280,2,0.4\n290,2,0.3\n",
        "isotherms": "T/K,P/MPa,x1\n320,2,0.2\n340,3,0.2\n",
    }
    names = [add(db, tmp_path, name, "CO2; butane", table) for name, table in tables.items()]

    def corrected(kind, model, **options):
        requests = [Request(kind, (name,), model, encode_options(**options)) for name in names]
        with closing(Store(location)) as store, store.read() as connection:
            return [plan.datasets[0].name for plan in Planner().plan(connection, requests) if plan.revision == 4]

    assert corrected("compute", "pr") == corrected("fit", "srk") == ["dense-dew", "hot-isobar"]
    assert corrected("fit", "pr", objective="temperature-y") == ["dense-dew", "hot-isobar", "isotherms"]
    assert corrected("compute", "ideal") == corrected("compute", "five-parameter") == corrected("check", "") == []
