"""Physical constants that several packages share."""

LIGHT_M_MHZ = 299.792458  # a wavelength in metres, times its frequency in MHz
EQUATORIAL_RADIUS_KM = 6378.137  # of WGS84
