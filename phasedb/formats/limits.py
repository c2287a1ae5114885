"""How much one import reads. Past a limit the refusal comes before the work."""

MAX_FILE_BYTES = 100 * 2**20  # one file, or one member of an archive; a ThermoML article takes a few MB
MAX_UNPACKED_BYTES = 32 * 2**30  # all members of one archive; NIST's whole download unpacks to a few GB
MAX_ROWS = 1_000_000  # the rows of one table, or the points of one ThermoML file
