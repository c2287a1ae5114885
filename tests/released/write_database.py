"""Writes the databases that lock a released format. Run it with that release installed:

    python -m tests.released.write_database 0001 POSTGRES_URL

The URL is that of an empty PostgreSQL database. Datasets named synthetic-* hold made-up values.
"""

import json
import lzma
import os
import shutil
import subprocess
import sys
import warnings
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import phasedb
from tests.formats import synthetic_thermoml as xml

HERE = Path(__file__).parent
SEED = HERE.parents[1] / "seed"
PUBLISHED = (
    "measurements/ethanol-water-101kPa.csv",
    "measurements/toluene-octane-333K.csv",
    "measurements/co2-butane-344K.csv",
    "measurements/heptane-methanol-lle.csv",
    "measurements/heptane-methanol-benzene-293K.csv",
)
SYNTHETIC = {
    "synthetic-psat": "# components: ethanol\nT/K,P/kPa,u(P)/kPa\n"
    "300,8.8,0.1\n310,15.2,0.1\n320,25.3,0.1\n330,40.6,0.2\n340,63.2,0.2\n350,95.6,0.3\n",
    "synthetic-he": "# components: ethanol; water\n# T: 298.15 K\nx1,HE/J/mol,u(HE)/J/mol\n"
    "0.1,-710,5\n0.3,-650,5\n0.5,-400,5\n0.8,-200,5\n",
    "synthetic-gamma-inf": "# components: ethanol; water\nT/K,gamma_inf,u(gamma_inf)\n"
    "298.15,3.9,0.1\n333.15,5.3,0.2\n",
    "synthetic-azeotrope": "# components: ethanol; water\n# kind: azeotrope\nT/K,P/kPa,x1\n351.3,101.3,0.89\n",
    "synthetic-dew": "# components: ethanol; water\n# P: 101.3 kPa\nT/K,y1\n368,0.19\n360,0.43\n353,0.64\n",
    "synthetic-isobar": "# components: ethanol; water\n# P: 101.3 kPa\n# method: an imagined still\n"
    "T/K,x1,y1,u(x1)\n363.9,0.05,0.33,0.001\n359.6,0.1,0.44,0.001\n356.3,0.2,0.53,0.001\n"
    "354.0,0.4,0.61,0.001\n352.3,0.6,0.70,0.001\n351.5,0.8,0.82,0.001\n",
    "synthetic-outlier": "# components: toluene; octane\n# T: 333.15 K\nx1,P/kPa\n"
    + "".join(f"{k / 16},{10.5 + k / 2 + (k == 7)}\n" for k in range(1, 16)),
    "synthetic-nrtl": "# model: nrtl\ncomponent1,component2,b12/K,b21/K,alpha12\nethanol,water,-30,620,0.3\n",
}
GAS_SOLUBILITY = xml.block(
    [xml.WATER, xml.CO2],
    [xml.column(xml.P[0], xml.CO2, xml.G)],
    [xml.x(xml.CO2)],
    [(100, 0.0006), (200, 0.0012), (400, 0.0023)],
    {xml.T: 300},
)


def unifac_table():
    """The few rows of thermo's UNIFAC table that ethanol + water needs."""
    from thermo.unifac import UFIP, UFSG

    used = [UFSG[number] for number in (1, 2, 14, 16)]
    main = {group.main_group_id: group.main_group for group in used}
    lines = ["# source: thermo's UNIFAC table", "scheme,group,main group,R,Q"]
    lines += [f"unifac,{group.group},{group.main_group},{group.R},{group.Q}" for group in used]
    lines += ["", "scheme,m,n,a/K"]
    lines += [f"unifac,{main[m]},{main[n]},{UFIP[m][n]}" for m in main for n in main if m != n]
    return "\n".join([*lines, "", "component,unifac", "ethanol,CH3:1; CH2:1; OH:1", "water,H2O:1", ""])


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def fill(db):
    db.import_files([Path(shutil.copy(SEED / name, ".")).name for name in PUBLISHED])
    db.import_files([write(f"{name}.csv", text) for name, text in SYNTHETIC.items()])
    db.import_files([write("synthetic.xml", xml.document(GAS_SOLUBILITY)), write("unifac.csv", unifac_table())])
    db.compute(None, ["nrtl", "unifac", "pr"])
    db.compute("co2-butane-344K", "srk", overrides={"l12": 0.13})
    db.compute("ethanol-water-101kPa", "nrtl+tsonopoulos")

    db.fit("toluene-octane-333K", "wilson", save="toluene-octane")
    db.fit(["ethanol-water-101kPa", "synthetic-gamma-inf"], "nrtl", folds=0, save="ethanol-water")
    db.fit("heptane-methanol-lle", "nrtl", folds=0, save="heptane-methanol")
    db.fit("heptane-methanol-benzene-293K", "uniquac", folds=0, save="ternary")
    db.fit("co2-butane-344K", "pr", folds=0)
    db.fit("synthetic-psat", "antoine", save="ethanol-antoine")
    db.compute("toluene-octane-333K", "wilson", params="toluene-octane")
    db.compute("heptane-methanol-benzene-293K", "uniquac", params="ternary", tie_lines="fixed-solute")
    db.check()

    db.exclude("toluene-octane-333K", "an example of an exclusion", 4)
    db.exclude("synthetic-dew", "an example of one that is withdrawn")
    db.include("synthetic-dew")
    db.import_files(write("synthetic-he.csv", SYNTHETIC["synthetic-he"].replace("-650", "-660")), replace=True)
    db.import_files(write("synthetic-correction.csv", "component,Tc/K\nbutane,425.2\n"))
    db.compute_stale()
    db.exclude("synthetic-azeotrope", "an example that leaves jobs stale")
    assert {row["status"] for row in db.verify().dicts()} == {"ok"}


def shown(db):
    """The rows of every view, as the release gives them."""
    views = db.sql("SELECT name FROM sqlite_master WHERE type = 'view' ORDER BY name").rows
    return {view: db.sql(f"SELECT * FROM {view}").dicts() for (view,) in views}


def main(revision, postgres_url):
    os.environ["LOGNAME"] = "tester"
    warnings.simplefilter("ignore", phasedb.PhaseDBWarning)
    with TemporaryDirectory() as folder, chdir(folder):
        with phasedb.init("lab.db", empty=True) as db:
            fill(db)
            db.backup("whole.db")
            db.copy(postgres_url)
            views = json.dumps(shown(db)).encode()
        dump = subprocess.check_output(["pg_dump", "--no-owner", "--no-privileges", "--inserts", postgres_url])
        dump = b"\n".join(line for line in dump.splitlines() if not line.startswith((b"\\", b"--")))
        for name, data in (("sqlite", Path("whole.db").read_bytes()), ("sql", dump), ("views.json", views)):
            (HERE / f"{revision}.{name}.xz").write_bytes(lzma.compress(data))


if __name__ == "__main__":
    main(*sys.argv[1:])
