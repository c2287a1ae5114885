"""What the comparison with nearby measurements adds to `calc`, for the stored binaries and ternaries.

    python -m benchmarks.dissent DATABASE

Each mixture is asked about at the first point of one of its datasets. The times are CPU times.
"""

import sys
import time
import warnings
from contextlib import suppress

import numpy as np

from phasedb.db import datasets
from phasedb.db.catalog import Catalog
from phasedb.db.engine import Store
from phasedb.errors import PhaseDBError
from phasedb.jobs.dissent import dissent
from phasedb.jobs.opening import resolve_mixture
from phasedb.selection.specification import Choice
from phasedb.selection.suitability import Question

MIXTURES = 150


def main(location: str) -> None:
    warnings.simplefilter("ignore")
    with Store(location).read() as connection:
        infos = [info for info in datasets.usable(connection) if info.kind in ("vle", "lle")]
        drawn = [infos[i] for i in np.random.default_rng(0).choice(len(infos), MIXTURES, replace=False)]
        for model in ("unifac-dortmund", "nrtl", "pr"):
            seconds, spoke = [], 0
            for info in drawn:
                catalog, question = Catalog(connection), Question.of_dataset(info)
                with suppress(PhaseDBError):
                    mixture = resolve_mixture(catalog, info.components, Choice(model), question)
                    start = time.process_time()
                    spoke += len(dissent(catalog, mixture, info.components, question))
                    seconds.append(time.process_time() - start)
            median, most, worst = 1000 * np.percentile(seconds, [50, 95, 100])
            print(
                f"{model}: {len(seconds)} mixtures, {spoke} with a warning; median {median:.0f} ms, "
                f"95th percentile {most:.0f} ms, worst {worst:.0f} ms"
            )


if __name__ == "__main__":
    main(sys.argv[1])
