"""The r and q that ChemSep's UNIQUAC pairs go with. docs/data-sources.md has the evidence."""

from collections.abc import Iterable, Iterator

from phasedb.chemistry import chemsep, unifac
from phasedb.chemistry.tables import source
from phasedb.records import PRIORITY_LIBRARY, PRIORITY_PINNED, Compound, Constant

_SMALL_OH = "OH (ChemSep's 1-butanol less its alkyl groups)"
_BUTANOL = "71-36-3"
# Where ChemSep's pure-component file has other sizes than the pairs need, or none.
_GROUPS = {
    "109-99-9": {"CH2": 3, "THF": 1},  # tetrahydrofuran
    "123-91-1": {"CH2": 2, "CH2O": 2},  # 1,4-dioxane
    "108-94-1": {"CH2": 4, "CH2CO": 1},  # cyclohexanone
    "111-46-6": {"CH2": 2, "C2H5O2": 1, "OH": 1},  # diethylene glycol
    "108-39-4": {"ACH": 4, "ACCH3": 1, "ACOH": 1},  # m-cresol
    "107-18-6": {"CH2=CH": 1, "CH2": 1, _SMALL_OH: 1},  # allyl alcohol
    "123-51-3": {"CH3": 2, "CH2": 2, "CH": 1, _SMALL_OH: 1},  # 3-methyl-1-butanol
    "75-85-4": {"CH3": 3, "CH2": 1, "C": 1, _SMALL_OH: 1},  # 2-methyl-2-butanol
    "626-93-7": {"CH3": 2, "CH2": 3, "CH": 1, _SMALL_OH: 1},  # 2-hexanol
    "112-30-1": {"CH3": 1, "CH2": 9, _SMALL_OH: 1},  # 1-decanol
    "100-51-6": {"ACH": 5, "ACCH2": 1, _SMALL_OH: 1},  # benzyl alcohol
    "123-42-2": {"CH3": 2, "CH2": 1, "C": 1, "CH3CO": 1, _SMALL_OH: 1},  # diacetone alcohol
    "110-63-4": {"CH2": 4, _SMALL_OH: 2},  # 1,4-butanediol
    "513-85-9": {"CH3": 2, "CH": 2, _SMALL_OH: 2},  # 2,3-butanediol
}


def uniquac_sizes(compounds: Iterable[Compound]) -> Iterator[Constant]:
    """Sums of groups are only pinned: other sets go on reading the component's own sizes."""
    groups = [group for group in unifac.groups() if group.scheme == "unifac"]
    for compound in compounds:
        own, counts = chemsep.PURE.row(compound.cas or ""), _GROUPS.get(compound.cas or "")
        for name, tag in (("r", "UniquacR"), ("q", "UniquacQ")):
            if counts:
                size = {group.name: getattr(group, name) for group in groups}
                size[_SMALL_OH] = chemsep.PURE.row(_BUTANOL)[tag] - size["CH3"] - 3 * size["CH2"]
                total = round(sum(n * size[group] for group, n in counts.items()), 4)
                listed = " + ".join(f"{n} {group}" for group, n in counts.items())
                cited = source(f"phasedb's sum {listed}, of the groups of original UNIFAC (DDBST)", "thermo")
                yield Constant(compound, f"uniquac_{name}", total, cited, PRIORITY_PINNED)
            elif tag in own:
                yield Constant(compound, f"uniquac_{name}", own[tag], chemsep.PURE.source, PRIORITY_LIBRARY)
