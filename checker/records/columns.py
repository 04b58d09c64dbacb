"""The columns that each input may have, and the values that are possible in them."""

from dataclasses import fields
from typing import Literal, NamedTuple

from checker.records.station import Station

LINE = "__line__"  # a reader's own column: the line of the file on which each row starts
PROBLEM = "problem"


class Column(NamedTuple):
    """A number's unit is the end of its name. A required column must be there, with a value in each row.

    An `extra` column is taken only where its header is clear. It never stops a job, and does not help to find a header.
    """

    name: str
    kind: Literal["text", "number", "date"]
    required: bool = False
    extra: bool = False


# The least and greatest possible value. They are wide: they catch placeholders and slips, not unusual systems.
LIMITS = {
    "frequency_mhz": (1e-6, 1e9),
    "frequency_low_mhz": (1e-6, 1e9),
    "frequency_high_mhz": (1e-6, 1e9),
    "bandwidth_khz": (0, 1e10),
    "rbw_khz": (1e-6, 1e10),
    "band_low_mhz": (0, 1e9),
    "band_high_mhz": (0, 1e9),
    "declared_bandwidth_khz": (1e-6, 1e10),
    "eirp_dbw": (-300, 200),
    "erp_dbw": (-300, 200),
    "power_dbw": (-300, 200),
    "unwanted_eirp_dbw_mhz": (-400, 200),
    "line_loss_db": (0, 200),
    "gain_dbi": (-60, 95),
    "latitude_deg": (-90, 90),
    "longitude_deg": (-180, 180),
    "rx_latitude_deg": (-90, 90),
    "rx_longitude_deg": (-180, 180),
    "gso_longitude_deg": (-180, 360),
    "height_m": (0, 200_000),
    "ground_elevation_m": (-500, 9000),
    "radius_km": (0, 20_040),
    "azimuth_deg": (-180, 360),
    "elevation_deg": (-90, 90),
    "min_elevation_deg": (0, 90),
    "beamwidth_deg": (0, 360),
    "altitude_km": (80, 2e6),
    "inclination_deg": (0, 180),
    "count": (1, 1e9),
    "noise_temperature_k": (1, 1e9),
    "threshold_dbw_hz": (-400, 0),
    "background_dbw_hz": (-400, 0),
    "protection_margin_db": (0, 100),
    "declared_long_term_dbw": (-400, 0),
    "declared_short_term_dbw": (-400, 0),
    "delta_n": (1, 156),  # P.452's effective Earth radius is infinite at 157
    "n0": (200, 500),
    "off_axis_deg": (0, 180),
    "distance_km": (0, 20_040),
}

_ASSIGNMENT_NUMBERS = (
    *("frequency_mhz", "frequency_low_mhz", "frequency_high_mhz", "bandwidth_khz", "eirp_dbw", "erp_dbw", "power_dbw"),
    *("line_loss_db", "latitude_deg", "longitude_deg", "height_m", "ground_elevation_m", "radius_km", "gain_dbi"),
    *("azimuth_deg", "elevation_deg", "beamwidth_deg", "gso_longitude_deg", "altitude_km", "inclination_deg", "count"),
    "unwanted_eirp_dbw_mhz",
)
_ASSIGNMENT_TEXTS = ("emission", "platform", "pattern", "norad_id", "service", "system", "licensee", "direction")
ASSIGNMENT_COLUMNS = (
    Column("assignment_id", "text", required=True),
    *(Column(name, "number") for name in _ASSIGNMENT_NUMBERS),
    *(Column(name, "text") for name in (*_ASSIGNMENT_TEXTS, "status", "assumptions")),
    Column("valid_to", "date"),
    *(Column(name, "text", extra=True) for name in ("name", "licence", "mask")),
    *(Column(name, "number", extra=True) for name in ("rx_latitude_deg", "rx_longitude_deg")),
)

STATION_COLUMNS = (
    Column("station_id", "text", required=True),
    Column("station_type", "text", required=True),
    *(Column(field.name, "number") for field in fields(Station) if field.type == float | None),
    *(
        Column(name, "text")
        for name in ("platform", "pattern", "pointing", "system", "tracks", "pattern_file", "horizon_file")
    ),
)
