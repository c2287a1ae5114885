"""Each measured quantity, once. Storage, headings, deviations, objectives, ranking, figures and export read it."""

from collections.abc import Callable
from dataclasses import dataclass

from phasedb.units import Unit, density_unit, energy_unit, pressure_unit, temperature_unit

CONDITIONS = ("t", "p")
COMPOSITIONS = ("x", "y", "x_i", "x_ii")


@dataclass(frozen=True, kw_only=True)
class Quantity:
    name: str
    column: str  # in tables and results; it ends in the SI unit
    words: str
    symbol: str  # as a table is headed
    html: str
    tex: str
    scale: float  # the error that counts as much as 1 % in pressure
    uncertainty: float  # the standard one that a fit assumes for data that state none
    relative: bool = False  # the last two are shares of the value
    # For a quantity that passes through zero: they are shares of a dataset's largest value, or at least of this.
    floor: float | None = None
    phases: tuple[str, ...] = ()  # of a quantity per component: the compositions that hold it
    units: tuple[str, ...] = ()  # SI first, and then others that a message suggests
    display: str = ""  # the unit of views, reports and exports, if that is not SI
    read_unit: Callable[[str], Unit | None] | None = None
    usual: tuple[float, float] | None = None  # a value outside is probably in another unit
    spellings: str = ""  # a pattern for its name in a heading, unless formats/tables/vocabulary.py has it
    thermoml: tuple[str, str] | None = None  # its group and name as a property there
    incidental: bool = False  # often listed beside other data, where it is passed over

    @property
    def fields(self) -> tuple[str, ...]:
        """Of Measurements."""
        return self.phases or (self.name,)

    @property
    def in_percent(self) -> bool:
        """Whether a deviation in per cent means something."""
        return self.relative or self.floor is not None

    @property
    def shown_unit(self) -> str:
        return self.display or "".join(self.units[:1])

    @property
    def shown_column(self) -> str:
        return f"{self.name}_{self.display.lower()}" if self.display else self.column

    @property
    def shown_factor(self) -> float:
        """The SI value of one unit as shown."""
        unit = self.read_unit(self.shown_unit) if self.read_unit else None
        return float(unit.factor) if unit else 1.0


def _fraction(name: str, words: str, phases: tuple[str, ...], uncertainty: float) -> Quantity:
    letter = name[0]
    return Quantity(
        name=name,
        column=name,
        words=words,
        symbol=letter,
        html=f"<i>{letter}</i>",
        tex=letter,
        scale=0.01,
        uncertainty=uncertainty,
        phases=phases,
    )


_DECLARED = (
    Quantity(
        name="p",
        column="p_pa",
        words="pressure",
        symbol="P",
        html="<i>P</i>",
        tex="P",
        scale=0.01,
        uncertainty=0.002,
        relative=True,
        units=("Pa", "kPa", "MPa", "bar", "mbar", "atm", "mmHg", "Torr", "psi"),
        display="kPa",
        read_unit=pressure_unit,
    ),
    Quantity(
        name="t",
        column="t_k",
        words="temperature",
        symbol="T",
        html="<i>T</i>",
        tex="T",
        scale=0.3,
        uncertainty=0.05,
        units=("K", "C", "F"),
        read_unit=temperature_unit,
    ),
    _fraction("y", "vapour mole fraction", ("y",), 0.003),
    _fraction("x", "liquid mole fraction", ("x",), 0.001),
    _fraction("x_lle", "mole fractions of two liquids", ("x_i", "x_ii"), 0.003),
    Quantity(
        name="he",
        column="he_j_mol",
        words="excess enthalpy",
        symbol="HE",
        html="<i>h</i><sup>E</sup>",
        tex=r"h^\mathrm{E}",
        scale=0.03,
        uncertainty=0.01,
        floor=100.0,  # smaller heats are not measured any more closely
        units=("J/mol", "kJ/mol"),
        read_unit=energy_unit,
        thermoml=("ExcessPartialApparentEnergyProp", "Excess molar enthalpy (molar enthalpy of mixing), kJ/mol"),
    ),
    Quantity(
        name="gamma_inf",
        column="gamma_inf",
        words="activity coefficient at infinite dilution",
        symbol="gamma_inf",
        html="<i>γ</i><sup>∞</sup>",
        tex=r"\gamma^\infty",
        scale=0.05,
        uncertainty=0.03,
        relative=True,
        thermoml=("ActivityFugacityOsmoticProp", "Activity coefficient"),
    ),
    Quantity(
        name="rho",
        column="rho_kg_m3",
        words="density",
        symbol="rho",
        html="<i>ρ</i>",
        tex=r"\rho",
        scale=0.01,
        uncertainty=0.001,
        relative=True,
        units=("kg/m3", "g/cm3"),
        read_unit=density_unit,
        usual=(20.0, 2e4),
        spellings=r"ρ|(?<![a-z])rho(?![a-z])|dens(?:ity|ities|idade?|it[eéà])|dichte|плотность|密度|밀도"
        r"|^d(?=[ /(\[]+k?g\b)",
        thermoml=("VolumetricProp", "Mass density, kg/m3"),
        incidental=True,
    ),
)

QUANTITIES = {quantity.name: quantity for quantity in _DECLARED}
BY_COLUMN = {column: each for each in _DECLARED for column in (each.column, each.shown_column)}
BY_FIELD = {field: quantity for quantity in _DECLARED for field in quantity.fields}
PROPERTIES = tuple(name for name in BY_FIELD if name not in CONDITIONS + COMPOSITIONS)
SCALARS = CONDITIONS + PROPERTIES
