"""Builds small ThermoML documents, laid out as NIST's are. The compounds are real; every value is made up."""

from phasedb.formats.thermoml import read_thermoml

COMPOUNDS = {
    "water": ("H2O", "XLYOFNOQVPJJNP-UHFFFAOYSA-N"),
    "ethanol": ("C2H6O", "LFQSCWFLJHTTHZ-UHFFFAOYSA-N"),
    "hexane": ("C6H14", "VLKZOEOYAKHREP-UHFFFAOYSA-N"),
    "carbon dioxide": ("CO2", "CURLTUGMZLYLDI-UHFFFAOYSA-N"),
    "sodium chloride": ("ClNa", "FAPWRFPIFSIZLT-UHFFFAOYSA-M"),
    "an oil": ("", ""),
}
WATER, ETHANOL, HEXANE, CO2, SALT, OIL = range(1, 7)
L, G, L1, L2 = "Liquid", "Gas", "Liquid mixture 1", "Liquid mixture 2"


def column(name, component=None, phase=L, solvent=()):
    return name, component, phase, solvent


T, P = column("Temperature, K"), column("Pressure, kPa")
BUBBLE_P, BUBBLE_T = column("Vapor or sublimation pressure, kPa"), column("Boiling temperature at pressure P, K")


def x(component, phase=L):
    return column("Mole fraction", component, phase)


def w(component, phase=L):
    return column("Mass fraction", component, phase)


def _reference(*numbers):
    return "".join(f"<RegNum><nOrgNum>{number}</nOrgNum></RegNum>" for number in numbers if number)


def _solvent(solvent):
    return f"<Solvent>{_reference(*solvent)}</Solvent>" if solvent else ""


def _condition(tag, short, name, component, phase, solvent):
    kind = {T[0]: "eTemperature", P[0]: "ePressure"}.get(name, "eComponentComposition")
    return (
        f"<{tag}ID><{tag}Type><{kind}>{name}</{kind}></{tag}Type>{_reference(component)}</{tag}ID>"
        f"<{short}PhaseID><e{short}Phase>{phase}</e{short}Phase></{short}PhaseID>{_solvent(solvent)}"
    )


def block(components, variables, properties, rows, held=None, phases=(L, G), expanded=None, extra=""):
    """`rows` hold the variables, then the properties; `held` are constraints; `extra` goes into each Property."""
    parts = [f"<Component>{_reference(component)}</Component>" for component in components]
    for k, (name, component, phase, solvent) in enumerate(properties, 1):
        parts.append(
            f"<Property><nPropNumber>{k}</nPropNumber><Property-MethodID><PropertyGroup><Group>"
            f"<ePropName>{name}</ePropName><sMethodName>made up</sMethodName></Group></PropertyGroup>"
            f"{_reference(component)}</Property-MethodID><PropPhaseID><ePropPhase>{phase}</ePropPhase></PropPhaseID>"
            f"{_solvent(solvent)}{extra}</Property>"
        )
    parts += [f"<PhaseID><ePhase>{phase}</ePhase></PhaseID>" for phase in phases]
    for heading, value in (held or {}).items():
        condition = _condition("Constraint", "Constraint", *heading)
        parts.append(f"<Constraint>{condition}<nConstraintValue>{value}</nConstraintValue></Constraint>")
    for k, heading in enumerate(variables, 1):
        parts.append(f"<Variable><nVarNumber>{k}</nVarNumber>{_condition('Variable', 'Var', *heading)}</Variable>")
    uncertainty = (
        "<CombinedUncertainty><nCombUncertAssessNum>1</nCombUncertAssessNum>"
        f"<nCombExpandUncertValue>{expanded}</nCombExpandUncertValue></CombinedUncertainty>"
    ) * (expanded is not None)
    for row in rows:
        cells = [
            f"<VariableValue><nVarNumber>{k}</nVarNumber><nVarValue>{value}</nVarValue></VariableValue>"
            for k, value in enumerate(row[: len(variables)], 1)
        ] + [
            f"<PropertyValue><nPropNumber>{k}</nPropNumber><nPropValue>{value}</nPropValue>"
            f"{uncertainty}</PropertyValue>"
            for k, value in enumerate(row[len(variables) :], 1)
        ]
        parts.append(f"<NumValues>{''.join(cells)}</NumValues>")
    return "<PureOrMixtureData>\n" + "\n".join(parts) + "\n</PureOrMixtureData>\n"


def document(*blocks):
    compounds = "".join(
        f"<Compound>{_reference(number)}<sStandardInChIKey>{key}</sStandardInChIKey>"
        f"<sCommonName>{name}</sCommonName><sFormulaMolec>{formula}</sFormulaMolec></Compound>\n"
        for number, (name, (formula, key)) in enumerate(COMPOUNDS.items(), 1)
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">\n'
        "<Citation><sAuthor>Nobody, A.[Anne]</sAuthor><sPubName>No Journal</sPubName><yrPubYr>2000</yrPubYr>"
        "<sTitle>Synthetic data</sTitle><sDOI>10.0000/synthetic</sDOI><sVol>1</sVol><sPage>2-3</sPage>"
        f"</Citation>\n{compounds}{''.join(blocks)}</DataReport>\n"
    )


def read(*blocks):
    return read_thermoml(document(*blocks).encode(), "synthetic.xml")


def pressures(rows, **options):
    return block([ETHANOL, WATER], [x(ETHANOL)], [BUBBLE_P], rows, {T: 330}, **options)


def vapours(rows, **options):
    return block([ETHANOL, WATER], [x(ETHANOL)], [x(ETHANOL, G)], rows, {T: 330}, **options)
