"""Model inputs for tests, made without a database. Constants, groups and tables come from chemicals and thermo."""

from collections import Counter
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

from phasedb.chemistry.catalogue import catalogue
from phasedb.chemistry.structure import derived_groups
from phasedb.models.network import Network
from phasedb.records import Compound
from phasedb.shipped import shipped
from phasedb.models.inputs import GroupDefinition, Inputs, PsatCorrelation
from phasedb.models.parameters import parse_key
from phasedb.models.registry import MODELS
from phasedb.models.vapor import MODELS as VAPOR_MODELS

ACTIVITY_MODELS = {name: model for name, model in MODELS.items() if not model.has_volume}

CAS = {
    "1-butanol": "71-36-3", "1-hexene": "592-41-6", "acetic acid": "64-19-7", "acetone": "67-64-1",
    "acetonitrile": "75-05-8", "benzene": "71-43-2", "butane": "106-97-8", "chloroform": "67-66-3",
    "cyclohexane": "110-82-7", "decane": "124-18-5", "dichloromethane": "75-09-2", "diethyl ether": "60-29-7",
    "ethanol": "64-17-5", "ethyl acetate": "141-78-6", "heptane": "142-82-5", "hexane": "110-54-3",
    "methane": "74-82-8", "methanol": "67-56-1", "methyl acetate": "79-20-9", "mtbe": "1634-04-4",
    "nitrogen": "7727-37-9", "nitromethane": "75-52-5", "octane": "111-65-9", "phenol": "108-95-2",
    "propionic acid": "79-09-4", "toluene": "108-88-3", "water": "7732-18-5",
}  # fmt: skip

# Kobuchi et al. (2014), Tables 6 and 7: the components, T in K, then beta or D, r12, r21, r13, r31, r23, r32.
_TERNARIES = [
    (("heptane", "acetonitrile", "benzene"), 318.15,
     (0.74, 4480, 3570, 1556, -332.8, 1350, 1004), (0.3613, 7749.5, 6760.4, 1287.8, 591.80, 2091.8, 1919.8)),
    (("cyclohexane", "nitromethane", "benzene"), 298.15,
     (0.80, 4722, 4337, 780.1, 395.2, 898.4, 1735), (0.6397, 7583.7, 7839.3, 1114.3, 992.52, 2076.3, 2555.3)),
    (("cyclohexane", "methanol", "diethyl ether"), 298.15,
     (0.48, 3693, 4162, 465.6, 410.9, 2308, 1191), (-0.0700, 5573.7, 6663.4, 662.92, 632.06, 2967.9, 2134.8)),
    (("cyclohexane", "methanol", "methyl acetate"), 298.15,
     (0.60, 3343, 3865, 1858, 1818, 1177, 1392), (0.2808, 5573.7, 6663.4, 2920.3, 2965.9, 1994.0, 2049.3)),
    (("heptane", "methanol", "benzene"), 298.15,
     (0.60, 4158, 2926, 1016, 8.452, 3806, 1760), (0.2650, 6903.0, 5691.0, 1033.7, 549.29, 4917.2, 3542.7)),
    (("octane", "methanol", "benzene"), 298.15,
     (0.64, 4278, 3098, 759.8, 72.93, 3780, 1684), (0.3599, 7349.3, 6012.4, 807.32, 537.50, 4917.2, 3542.7)),
]  # fmt: skip
_ENERGIES = ("r12", "r21", "r13", "r31", "r23", "r32")

# (model, components) -> (T, parameters)
KOBUCHI = {
    (model, names): (T, dict(zip((key, *_ENERGIES), values, strict=True)))
    for names, T, *tables in _TERNARIES
    for model, key, values in zip(("nishimura", "higashiuchi"), ("beta", "d"), tables, strict=True)
}

# x1 in I, x1 in II and x3 in II at x3 = 0.05 in I, from a separate calculation, in the order of KOBUCHI.
KOBUCHI_TIE_LINES = [
    (0.8196, 0.0757, 0.0284), (0.8109, 0.1063, 0.0336), (0.8963, 0.0368, 0.0232), (0.8996, 0.0528, 0.0258),
    (0.7018, 0.2781, 0.0373), (0.6802, 0.2552, 0.0356), (0.7175, 0.3388, 0.0616), (0.7135, 0.2735, 0.0587),
    (0.6740, 0.1237, 0.0194), (0.7505, 0.1431, 0.0224), (0.7627, 0.0880, 0.0161), (0.8065, 0.0939, 0.0191),
]  # fmt: skip


def make_inputs(names, values=None, declared=(), **settings):
    """Inputs over a plain dict with the keys of `Inputs`. Settings are spelled as for --set: b12=-29.2."""
    values = dict(values or {})
    for key, value in settings.items():
        parsed = parse_key(key, declared, len(names))
        values |= {("parameter", slot.name, *slot.at): parsed.sign * value for slot in parsed.slots}
    return Inputs(tuple(names), tuple(CAS.get(name) for name in names), values)


def constants(**columns):
    """Values for `make_inputs`, from a list for each property: tc_k=[513.9, 647.1]."""
    return {("constant", i, name): value for name, column in columns.items() for i, value in enumerate(column)}


def groups(scheme, *assignments):
    """Values for `make_inputs`, from the group counts of each component."""
    return {("groups", i, scheme): counts for i, counts in enumerate(assignments)}


def vapor_pressures(names):
    """Values for `make_inputs`: DIPPR 101 equations from Perry's handbook."""
    from chemicals.vapor_pressure import Psat_data_Perrys2_8 as table

    rows = [table.loc[CAS[name]] for name in names]
    return {
        ("psat", i): PsatCorrelation(
            "dippr101", tuple(float(row[f"C{k}"]) for k in range(1, 6)), row.Tmin, row.Tmax
        )
        for i, row in enumerate(rows)
    }


def thermo_tables(scheme):
    """thermo's subgroups and interactions of a UNIFAC scheme."""
    from thermo import unifac

    return {
        "unifac": (unifac.UFSG, unifac.UFIP),
        "unifac-lle": (unifac.LLEUFSG, unifac.LLEUFIP),
        "unifac-dortmund": (unifac.DOUFSG, unifac.DOUFIP2016),
        "unifac-2": (unifac.UFSG, unifac.UF2IP),
        "unifac-dortmund-2": (unifac.DOUFSG, unifac.DOUF2IP),
        "unifac-nist": (unifac.NISTUFSG, unifac.NISTUFIP),
    }[scheme]


@cache
def _subgroup_names(scheme):
    subgroups, _ = thermo_tables(scheme)
    uses = Counter(group.group for group in subgroups.values())
    return {k: g.group if uses[g.group] == 1 else f"{g.group}({g.main_group})" for k, g in subgroups.items()}


@cache
def unifac_table(scheme):
    """Values for `make_inputs`: all group definitions and interactions of a scheme."""
    subgroups, interactions = thermo_tables(scheme)
    main = {group.main_group_id: group.main_group for group in subgroups.values()}
    values = {
        ("group", MODELS[scheme].scheme, name): GroupDefinition(
            subgroups[k].main_group, subgroups[k].R, subgroups[k].Q
        )
        for k, name in _subgroup_names(scheme).items()
    }
    for m in main:
        for n, terms in interactions.get(m, {}).items():
            if n in main:
                values["interaction", scheme, main[m], main[n]] = (
                    terms if isinstance(terms, tuple) else (terms, 0, 0)
                )
    return values


# Model-labelled. The names hold in all schemes, but for those in _RENAMED.
_MOLECULES = {
    "1-butanol": {"CH3": 1, "CH2": 3, "OH": 1}, "1-hexene": {"CH3": 1, "CH2": 3, "CH2=CH": 1},
    "acetic acid": {"CH3": 1, "COOH": 1}, "acetone": {"CH3": 1, "CH3CO": 1}, "acetonitrile": {"CH3CN": 1},
    "benzene": {"ACH": 6}, "butane": {"CH3": 2, "CH2": 2}, "chloroform": {"CHCL3": 1}, "cyclohexane": {"CH2": 6},
    "decane": {"CH3": 2, "CH2": 8}, "dichloromethane": {"CH2CL2": 1},
    "diethyl ether": {"CH3": 2, "CH2": 1, "CH2O": 1}, "ethanol": {"CH3": 1, "CH2": 1, "OH": 1},
    "ethyl acetate": {"CH3": 1, "CH2": 1, "CH3COO": 1}, "heptane": {"CH3": 2, "CH2": 5},
    "hexane": {"CH3": 2, "CH2": 4}, "methanol": {"CH3OH": 1}, "methyl acetate": {"CH3": 1, "CH3COO": 1},
    "mtbe": {"CH3": 3, "C": 1, "CH3O": 1}, "nitromethane": {"CH3NO2": 1}, "octane": {"CH3": 2, "CH2": 6},
    "phenol": {"ACH": 5, "ACOH": 1}, "toluene": {"ACH": 5, "ACCH3": 1},
    "propionic acid": {"CH3": 1, "CH2": 1, "COOH": 1}, "water": {"H2O": 1},
}  # fmt: skip
_RENAMED = {
    ("unifac-dortmund", "1-butanol"): {"CH3": 1, "CH2": 3, "OH(P)": 1},
    ("unifac-dortmund", "cyclohexane"): {"CY-CH2": 6},
    ("unifac-dortmund", "ethanol"): {"CH3": 1, "CH2": 1, "OH(P)": 1},
    ("unifac-lle", "methanol"): {"CH3": 1, "OH": 1},
    ("unifac-nist", "ethanol"): {"CH3": 1, "CH2": 1, "OH prim": 1},
}


def unifac_groups(scheme, name):
    return _RENAMED.get((MODELS[scheme].scheme, name), _MOLECULES[name])


def unifac_values(scheme, names):
    """Values for `make_inputs`: the table of a scheme and the groups of these compounds."""
    return unifac_table(scheme) | groups(MODELS[scheme].scheme, *(unifac_groups(scheme, name) for name in names))


@cache
def shipped_network():
    return Network((shipped("seed") / "learned.npz").read_bytes())


@cache
def environments(name):
    """Of a compound in CAS, or of a SMILES."""
    smiles = catalogue().by_cas[CAS[name]].smiles if name in CAS else name
    return derived_groups(Compound(name, smiles=smiles), but=["unifac", "unifac-dortmund"])["environments"]


def learned_values(names, network=None):
    return {("network",): network or shipped_network()} | groups("environments", *map(environments, names))


def liquid_inputs(model, names, values=None, **settings):
    """Inputs for the activity model of this name, with the groups and tables or weights that it needs."""
    tables = unifac_values(model, names) if model.startswith("unifac") else {}
    tables |= learned_values(names) if model == "learned" else {}
    return make_inputs(names, tables | (values or {}), MODELS[model].parameters, **settings)


def liquid(model, names, values=None, **settings):
    """An activity model: liquid("nrtl", ["ethanol", "water"], b12=-29.2, b21=624.9, alpha12=0.2937)."""
    return MODELS[model].build(liquid_inputs(model, names, values, **settings))


def kobuchi(model, names):
    """A published ternary set as a model, and its temperature."""
    T, settings = KOBUCHI[model, tuple(names)]
    return liquid(model, names, **settings), T


_FAMILIES = {
    "1-butanol": "alcohol", "1-hexene": "alkene", "acetic acid": "acid", "acetone": "ketone",
    "acetonitrile": "nitrile", "benzene": "aromatic", "chloroform": "halogenated",
    "dichloromethane": "halogenated", "diethyl ether": "ether", "ethanol": "alcohol", "ethyl acetate": "ester",
    "methanol": "alcohol", "methyl acetate": "ester", "mtbe": "ether", "nitrogen": "inorganic",
    "nitromethane": "nitro", "phenol": "phenol", "propionic acid": "acid", "toluene": "aromatic", "water": "water",
}  # fmt: skip
_CHEMSEP_TAGS = {
    "tc_k": "CriticalTemperature", "pc_pa": "CriticalPressure", "vc_m3_mol": "CriticalVolume",
    "omega": "AcentricityFactor", "tb_k": "NormalBoilingPointTemperature", "z_rackett": "RacketParameter",
    "dipole_c_m": "DipoleMoment", "gyration_radius_m": "RadiusOfGyration",
}  # fmt: skip


@cache
def _chemsep():
    [file] = Path(find_spec("chemicals").origin).parent.glob("Misc/ChemSep*.xml")
    compounds = ({tag.tag: tag.get("value") for tag in compound} for compound in ElementTree.parse(file).getroot())
    return {compound.get("CAS"): compound for compound in compounds}


def pure_values(names):
    """Values for `make_inputs`: ChemSep's constants and the families, which is all that a vapour model reads."""
    values = groups("family", *({_FAMILIES.get(name, "alkane"): 1} for name in names))
    for i, name in enumerate(names):
        compound = _chemsep()[CAS[name]]
        for constant, tag in _CHEMSEP_TAGS.items():
            if tag in compound:
                values["constant", i, constant] = float(compound[tag]) * (1e-3 if constant == "vc_m3_mol" else 1)
    return values


def vapor(model, names, values=None):
    """A vapour model: vapor("hayden-oconnell", ["acetic acid", "water"])."""
    return VAPOR_MODELS[model].build(make_inputs(names, pure_values(names) | (values or {})))
