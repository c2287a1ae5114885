"""A small lab's database, for the tests of reports and pages. What it adds to the standard data is synthetic."""

VLE, TIE_LINES, GAS = "ethanol-water-101kPa", "heptane-methanol-benzene-293K", "co2-butane-344K"
ODD_NAME = "../a/b#1?<i>50%_x</i>"
ODD_SOURCE = "=Synthetic <script>document.title='ran'</script> & {Co} 100%"
ODD_DOI = "10.1000/<odd>#1"


def import_odd(db, folder, pressure=20, **options):
    """A dataset whose every text is markup, of a component named <script>."""
    (folder / "component.csv").write_text("name,Tc/K,Pc/MPa,omega\n<script>,500,4,0.2\n")
    (folder / "odd.csv").write_text(
        f"# name: {ODD_NAME}\n# components: <script>; hexane\n# source: {ODD_SOURCE}\n# doi: {ODD_DOI}\n"
        f"T/K,P/kPa,x1,y1\n300,{pressure},0.2,0.3\n300,25,0.5,0.6\n300,30,0.8,0.9\n"
    )
    db.import_files([folder / "component.csv", folder / "odd.csv"], **options)


def import_many(db, folder, count):
    """One synthetic point each, of ethanol + water."""
    (folder / "many").mkdir()
    for i in range(count):
        rows = f"T/K,P/kPa,x1\n{330 + i / 4},{40 + i},0.4\n"
        (folder / "many" / f"many-{i:02}.csv").write_text(
            f"# components: ethanol; water\n# source: Synthetic\n{rows}"
        )
    db.import_files(folder / "many", workers=1)


def fill(db, folder):
    import_odd(db, folder)
    db.compute([VLE, ODD_NAME], ["nrtl", "pr"])
    db.compute(TIE_LINES, "unifac-lle", tie_lines="fixed-solute")
    db.fit(GAS, "pr", save="own-pr", folds=0)
    db.compute(GAS, "pr")
    db.check(VLE)
