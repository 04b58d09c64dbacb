"""One protected receiver, as its row gives it. A value that is not given is None."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Station:
    station_id: str
    station_type: str
    origin: str = ""  # the file and row, for messages: "stations.csv, row 3"
    platform: str | None = None  # ground, air or gso
    latitude_deg: float | None = None
    longitude_deg: float | None = None
    height_m: float | None = None
    ground_elevation_m: float | None = None
    gso_longitude_deg: float | None = None
    frequency_mhz: float | None = None
    bandwidth_khz: float | None = None
    gain_dbi: float | None = None
    pattern: str | None = None
    beamwidth_deg: float | None = None
    pointing: str | None = None  # omni, fixed, flight or leo
    azimuth_deg: float | None = None
    elevation_deg: float | None = None
    min_elevation_deg: float | None = None
    altitude_km: float | None = None
    inclination_deg: float | None = None
    noise_temperature_k: float | None = None
    threshold_dbw_hz: float | None = None
    protection_margin_db: float | None = None
    background_dbw_hz: float | None = None
    delta_n: float | None = None
    n0: float | None = None
    declared_long_term_dbw: float | None = None
    declared_short_term_dbw: float | None = None
    declared_bandwidth_khz: float | None = None
    tracks: str | None = None  # the catalogue number of the one satellite that it receives
    systems: tuple[str, ...] = ()  # the `system` cell, split at `;`
    measured_pattern: tuple[tuple[float, float], ...] = ()  # `pattern_file`: (off_axis_deg, gain_dbi), from 0 to 180
    horizon: tuple[tuple[float, float, float], ...] = ()  # `horizon_file`: (azimuth_deg, elevation_deg, distance_km)
    assumptions: tuple[str, ...] = ()  # words for each finding, such as "assumed:station_type=leo-1700-a"
    faults: tuple[str, ...] = ()  # whole messages about bad cells, which are None here. Any fault stops the job
