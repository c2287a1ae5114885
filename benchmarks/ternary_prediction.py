"""How well the three binaries of a ThermoML article predict the ternary VLE that it also measures.

    PHASEDB_TEST_DATA=FOLDER python -m benchmarks.ternary_prediction [DATABASE [MODEL...]]

Each binary is fitted alone, on relative pressure. A point without an answer counts as 100 % in P.
"""

import sys
import warnings
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
from pandas import DataFrame

import phasedb
from benchmarks.parameter_bank import LOW_PRESSURE_KPA, archive_database, components_of, pressure_errors
from phasedb.errors import PhaseDBError, PhaseDBWarning

MODELS = ("nrtl", "pr", "pr+adachi-sugie")


class Case(NamedTuple):
    components: tuple[str, ...]
    binaries: list[list[str]]
    points: DataFrame
    x: np.ndarray
    y: np.ndarray


def cases(db: phasedb.Database) -> Iterator[Case]:
    components, measured = components_of(db), defaultdict(list)
    for name, doi in db.query("select dataset, doi from v_datasets where kind = 'vle' order by dataset_id").values:
        measured[doi, frozenset(components[name])].append(name)
    for (doi, parts), names in measured.items():
        order = components[names[0]]
        binaries = [measured.get((doi, frozenset(pair)), []) for pair in combinations(order, 2)]
        if len(parts) != 3 or not all(binaries):
            continue
        same = [name for name in names if components[name] == order]
        query = (
            "select * from v_points where dataset = ? and t_k > 0 and p_kpa > 0 and x1 > 0 and x2 > 0 and x3 > 0"
        )
        points = DataFrame([row for name in same for row in db.sql(query, [name]).dicts()])
        if len(points):
            yield Case(
                order, binaries, points, *(points[[f"{p}{i}" for i in "123"]].to_numpy(float) for p in "xy")
            )


def score(db: phasedb.Database, number: int, case: Case, model: str) -> dict[str, float]:
    sets = [f"{model}-{number}-{pair}" for pair in range(3)]
    for datasets, name in zip(case.binaries, sets, strict=True):
        db.fit(datasets, model, folds=0, save=name)
    errors, y = pressure_errors(db.mixture(case.components, model, sets), case.points, case.x)
    gaps = np.abs(y - case.y)
    return {
        "aard_p_pct": 100 * np.nan_to_num(errors, nan=1.0).mean(),
        "aad_y": np.nan if np.isnan(gaps).all() else np.nanmean(gaps),
        "points": len(errors),
        "failed": np.isnan(errors).sum(),
    }


def summary(scores: DataFrame) -> str:
    return (
        scores.groupby("model")
        .agg(
            ternaries=("case", "count"),
            points=("points", "sum"),
            failed=("failed", "sum"),
            median_aard_p_pct=("aard_p_pct", "median"),
            upper_quartile=("aard_p_pct", lambda values: values.quantile(0.75)),
            median_aad_y=("aad_y", "median"),
        )
        .round(4)
        .to_string()
    )


def main() -> None:
    warnings.simplefilter("ignore", PhaseDBWarning)
    models, rows = sys.argv[2:] or MODELS, []
    with archive_database(sys.argv[1] if sys.argv[1:] else None) as db:
        found, refused = list(cases(db)), dict.fromkeys(models, 0)
        for number, case in enumerate(found):
            low = case.points.p_kpa.max() <= LOW_PRESSURE_KPA
            for model in (model for model in models if low or model != "nrtl"):
                try:
                    rows.append({"case": number, "model": model, "low": low, **score(db, number, case, model)})
                except PhaseDBError:
                    refused[model] += 1
    scores = DataFrame(rows)
    print(f"{len(found)} ternaries have their three binaries. Refused for want of data: {refused}")
    print("\nLow pressure, where every model applies")
    print(summary(scores[scores.low & (scores.groupby("case").model.transform("count") == len(models))]))
    print(f"\nAbove {LOW_PRESSURE_KPA} kPa")
    print(summary(scores[~scores.low]))


if __name__ == "__main__":
    main()
