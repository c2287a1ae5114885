"""ThermoML, the IUPAC format of the NIST archive (Frenkel et al. 2006). Importing this package loads lxml."""

from phasedb.formats.thermoml.reader import read_thermoml

__all__ = ["read_thermoml"]
