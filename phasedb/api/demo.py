"""The demonstration: the methods of four papers, against published measurements."""

from pathlib import Path

from phasedb.api.base import PathLike
from phasedb.api.database import Database, init
from phasedb.db.query import Rows
from phasedb.jobs.engine.workers import Progress
from phasedb.reports.sections import Section

_MTBE = (
    "mtbe-heptane-313K",
    "mtbe-hexane-313K",
    "mtbe-isooctane-318K",
    "mtbe-hexene-313K",
    "mtbe-tert-butanol-328K",
)


def _regular_solution(db: Database) -> Section:
    datasets = ("hexane-benzene-298K", "toluene-octane-333K", "cyclohexane-toluene-318K")
    return Section(
        "Regular solution with Flory-Huggins (Shimoyama et al. 2007)",
        "Hydrocarbon mixtures from the paper's solubility parameters, molar volumes and interaction parameters.",
        jobs=db.compute(datasets, "regular-solution", params="shimoyama-2007").ids,
    )


def _modified_wilson(db: Database) -> Section:
    ternary = db.compute("heptane-methanol-benzene-293K", "nishimura", params="nishimura-1985")
    both = db.compute(("heptane-methanol-benzene-293K", "heptane-methanol-lle"), "higashiuchi")
    return Section(
        "Tie lines by modified Wilson equations (Kobuchi et al. 2014)",
        "The published parameters are for 25 °C, and the ternary's tie lines were measured at 20 °C. "
        "They are not the measurements that the paper used.",
        jobs=ternary.ids + both.ids,
    )


def _refitted_unifac(db: Database) -> Section:
    fit = db.fit(_MTBE[0], "unifac", vary=("CH2:CH2O", "CH2O:CH2"), method="nelder-mead", save="mtbe-refit")
    return Section(
        "MTBE mixtures with refitted UNIFAC (Novikov and Shuklov)",
        "The interaction of CH2 and CH2O is fitted to MTBE + heptane alone, and then predicts the other mixtures. "
        "The alkene and the alcohol would need other groups refitted.",
        jobs=db.compute(_MTBE, "unifac").ids + fit.ids + db.compute(_MTBE, "unifac", params="mtbe-refit").ids,
    )


def _cubic_equations(db: Database) -> Section:
    ids = db.compute("methane-propane-270K", "vdw-adachi").ids
    for dataset, model, name in (
        ("co2-butane-344K", "vdw-adachi", "co2-butane"),
        ("acetone-water-423K", "vdw-adachi", "quadratic"),
        ("acetone-water-423K", "vdw-adachi+adachi-sugie", "adachi-sugie"),
    ):
        ids += db.fit(dataset, model, save=f"fit-{name}").ids
        ids += db.compute(dataset, model, params=f"fit-{name}").ids
    return Section(
        "A cubic equation and its mixing rule (Adachi 1987)",
        "Methane + propane is predicted, and CO2 + butane fitted, up to their critical points. "
        "Acetone + water is fitted with the quadratic and with the Adachi-Sugie rule.",
        jobs=ids,
    )


def _ranking(db: Database) -> Section:
    dataset = "methanol-benzene-101kPa"
    ranking = db.rank(("methanol", "benzene"))
    ranked = [row for row in ranking.table.dicts() if row["rank"]]
    leaders = "; ".join(f"{row['rank']}. {row['model']} ({row['note']}), {row['score']:.2f}" for row in ranked[:5])
    winner = db.compute(dataset, ranking.model, params=ranking.parameter_set, overrides=ranking.overrides)
    return Section(
        "Which model to trust for methanol + benzene",
        f"{len(ranked)} candidates are ranked by cross-validated error, the lowest score first: {leaders}.",
        jobs=[ranked[0]["job_id"], *winner.ids, *db.compute(dataset, "unifac").ids],
    )


def demo(out: PathLike = "demo", *, progress: Progress | None = None) -> Rows:
    """Make phase.db and report.html in the folder `out`, and return the deviations. Run again, it adds nothing."""
    chapters = (_regular_solution, _modified_wilson, _refitted_unifac, _cubic_equations, _ranking)
    with init(Path(out, "phase.db")) as db:
        sections = []
        for chapter in chapters:
            sections.append(chapter(db))
            if progress:
                progress(len(sections) / (len(chapters) + 2))
        db.check()
        db.report(Path(out, "report.html"), title="phasedb: four papers against measurements", sections=sections)
        shown = ",".join(str(job_id) for section in sections for job_id in section.jobs)
        return db.sql(
            "SELECT dataset, model, parameter_set, quantity, n, n_failed, aad, aard_pct, dev_mol_pct "
            f"FROM v_deviations WHERE job_id IN ({shown}) AND quantity <> 'y' ORDER BY job_id"
        )
