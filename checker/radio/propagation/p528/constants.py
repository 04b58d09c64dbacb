"""The range of P.528-5 (§1) and what it assumes (§2)."""

FREQUENCY_RANGE_MHZ = (100.0, 30_000.0)
HEIGHT_RANGE_M = (1.5, 20_000.0)
PERCENT_RANGE = (1.0, 99.0)
LONGEST_PATH_KM = 2000.0  # not much farther, the common volume leaves the reference atmosphere

EARTH_RADIUS_KM = 6371.0
EFFECTIVE_RADIUS_KM = 9257.0
PERMITTIVITY = 15.0
CONDUCTIVITY_S_M = 0.005
SURFACE_REFRACTIVITY = 341.0  # Ns of §11, in N-units. The text gives no value; this one gives the official tables.
