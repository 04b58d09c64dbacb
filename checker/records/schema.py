"""The canonical assignments table. A missing value is null, never NaN or empty text."""

import pyarrow as pa

_TEXT, _NUMBER = pa.string(), pa.float64()

ASSIGNMENTS = pa.schema(
    {
        "assignment_id": _TEXT,
        "name": _TEXT,  # what people call it: a satellite, a call sign, a site
        "licence": _TEXT,
        "frequency_mhz": _NUMBER,  # given, or the middle of the edges
        "frequency_low_mhz": _NUMBER,  # both edges or neither
        "frequency_high_mhz": _NUMBER,
        "bandwidth_khz": _NUMBER,  # given, or the designator's; 0 only for a bare carrier
        "emission": _TEXT,
        "eirp_dbw": _NUMBER,  # given, or from ERP, or from power, gain and line loss
        "power_dbw": _NUMBER,  # of the transmitter, if it is given
        "mask": _TEXT,  # the id of an emission mask
        "platform": _TEXT,  # ground, air or space; never null in a valid row
        "latitude_deg": _NUMBER,
        "longitude_deg": _NUMBER,  # from -180 to 180
        "height_m": _NUMBER,
        "ground_elevation_m": _NUMBER,
        "radius_km": _NUMBER,
        "gain_dbi": _NUMBER,
        "azimuth_deg": _NUMBER,
        "elevation_deg": _NUMBER,
        "beamwidth_deg": _NUMBER,
        "pattern": _TEXT,  # lower case
        "gso_longitude_deg": _NUMBER,
        "altitude_km": _NUMBER,
        "inclination_deg": _NUMBER,
        "norad_id": _TEXT,  # decimal digits with no leading zero; several, joined by `;`, are tried in order
        "count": _NUMBER,  # a whole number from 1
        "unwanted_eirp_dbw_mhz": _NUMBER,
        "service": _TEXT,
        "system": _TEXT,
        "licensee": _TEXT,
        "direction": _TEXT,  # tx or rx
        "status": _TEXT,
        "valid_to": pa.date32(),
        "assumptions": _TEXT,  # joined by `;`: what a reader or `--assume` filled in
        "problem": _TEXT,  # why the row is invalid: file, row, column and value
    }
)
