"""Physical constants and standard conditions, in SI units."""

R = 8.314462618  # J/(mol K)
ATMOSPHERE = 101325.0  # Pa
T25 = 298.15  # K
LOW_PRESSURE = 500e3  # Pa; up to here an activity model with a corrected vapour describes VLE
