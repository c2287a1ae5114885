"""ThermoML, the IUPAC format of the NIST archive. Importing this package loads lxml and NumPy."""

from phasedb.formats.thermoml.reader import read_thermoml
from phasedb.formats.thermoml.writer import write_thermoml

__all__ = ["read_thermoml", "write_thermoml"]
