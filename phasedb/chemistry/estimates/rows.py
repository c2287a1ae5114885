"""Which estimates a compound gets, and what their sources say."""

import math

import numpy as np

from phasedb.chemistry import structure
from phasedb.chemistry.estimates.regression import TERMS, shipped_regression
from phasedb.chemistry.estimates.values import Known, rounded, sizes_from, values_from
from phasedb.models.batched import Array
from phasedb.models.inputs import PsatCorrelation
from phasedb.models.pure.vapor_pressure import NON_VOLATILE
from phasedb.records import ESTIMATE, PRIORITY_ESTIMATE, Compound, Constant, Contents, Correlation, Source
from phasedb.rewording import DERIVED_TERMS

_ALWAYS = {"tb_k", "tc_k", "pc_pa", "vc_m3_mol", "omega", "z_rackett"}
_SIZES = {"uniquac_r", "uniquac_q"}
FOLLOW_THE_BOILING_POINT = ("psat", "tb_k", "tc_k", "omega")
_REGRESSION = "phasedb's regression on the structure"
_BONDI = "van der Waals sizes after Bondi (1964), scaled to UNIFAC's"
_SALT = "a salt is taken as non-volatile, with a vapour pressure of zero; a protic one may in fact distil"


def _wanted(known: Known) -> set[str]:
    """Rackett's equation with a known Z, and sums of UNIFAC groups, are better than an estimate."""
    wanted = _ALWAYS | (set() if "unifac" in known.groups else _SIZES) | (set() if known.curve else {"psat"})
    return (wanted | (set() if "z_rackett" in known.constants else {"v25_m3_mol"})) - known.constants.keys()


def _in_words(errors: Array) -> str:
    typical, large = (f"{float(f'{100 * e:.2g}'):g} %" if e < 1 else f"a factor of {1 + e:.0f}" for e in errors)
    return f"typical error {typical}, and over {large} in 1 case of 10"


def estimated(compound: Compound, known: Known) -> Contents:
    """The constants and vapour pressure that `known` lacks, as far as they can be estimated."""
    contents, wanted = Contents(), _wanted(known)
    if not wanted:
        return contents

    def add(name: str, value: float | PsatCorrelation, method: str) -> None:
        source = Source(ESTIMATE + method, licence=DERIVED_TERMS)
        if name in wanted and isinstance(value, PsatCorrelation):
            contents.correlations.append(Correlation(compound, *value, source, PRIORITY_ESTIMATE))
        elif name in wanted and isinstance(value, float):
            contents.constants.append(Constant(compound, name, value, source, PRIORITY_ESTIMATE))

    regression, traits = shipped_regression(), structure.traits_of(compound)
    if traits is None:
        if {"tb_k", "tc_k"} & set(known.own) and not (known.curve or known.is_salt):
            values = values_from(regression.typical, known, has_structure=False)
            errors = _in_words(regression.errors[f"psat, no structure, {values.basis}"][0])
            add("psat", values.curve, f"the curve of an average liquid, through the {values.basis}; {errors}")
        return contents
    each = regression.outputs(traits)
    outputs, rank = each.mean(0), np.searchsorted(regression.spreads, each[:, 0].std())

    def trust(key: str) -> str:
        return _in_words(regression.errors[key][rank])

    for name, size in sizes_from(regression, traits).items():
        add(name, size, f"{_BONDI}; {_in_words(regression.errors[name][0])}")
    if traits.is_ionic:
        errors = _in_words(regression.errors["v25_m3_mol, ionic"][0])
        add("v25_m3_mol", rounded(math.exp(outputs @ TERMS["v25_m3_mol"])), f"{_REGRESSION}; {errors}")
        add("psat", NON_VOLATILE, _SALT)
    elif wanted - _SIZES:
        values = values_from(outputs, known)
        found: dict[str, float | PsatCorrelation] = {**values.constants, "psat": values.curve}
        for name, value in sorted(found.items()):
            if name == "z_rackett":
                add(name, value, f"made to give the liquid volume at 25 C; in volume, {trust('v25_m3_mol')}")
            elif name not in FOLLOW_THE_BOILING_POINT or values.basis == "structure":
                add(name, value, f"{_REGRESSION}; {trust(name)}")
            elif name in wanted:
                add(name, value, f"{_REGRESSION}, through the {values.basis}; {trust(f'{name}, {values.basis}')}")
    return contents
