"""Remedies in words, for `explain`, the letter and the service."""

from collections.abc import Mapping
from typing import Any

from checker.listing import first_few
from checker.radio.antennas import DISH_FROM_DBI
from checker.studies.remedies import FARTHEST_KM, LOWEST_ANTENNA_M, SEPARATION, Remedy, dish_diameter_m

# What a canonical column is called, and its unit
QUANTITIES = {
    "frequency_mhz": ("Frequency", "MHz"),
    "frequency_low_mhz": ("Lower edge", "MHz"),
    "frequency_high_mhz": ("Upper edge", "MHz"),
    "bandwidth_khz": ("Bandwidth", "kHz"),
    "eirp_dbw": ("EIRP", "dBW"),
    "power_dbw": ("Transmitter power", "dBW"),
    "unwanted_eirp_dbw_mhz": ("Unwanted EIRP", "dB(W/MHz)"),
    "latitude_deg": ("Latitude", "°"),
    "longitude_deg": ("Longitude", "°"),
    "radius_km": ("Radius of the area", "km"),
    "height_m": ("Antenna height", "m"),
    "ground_elevation_m": ("Ground elevation", "m"),
    "gain_dbi": ("Antenna gain", "dBi"),
    "azimuth_deg": ("Azimuth", "°"),
    "elevation_deg": ("Elevation angle", "°"),
    "beamwidth_deg": ("Beamwidth", "°"),
    "gso_longitude_deg": ("Geostationary longitude", "°"),
    "altitude_km": ("Orbit altitude", "km"),
    "inclination_deg": ("Orbit inclination", "°"),
}
_MOST_TILES = 6


def quantity(column: str, value: float) -> str:
    unit = QUANTITIES[column][1]
    return f"{value:.10g}{'' if unit == '°' else ' '}{unit}"


def remedy_text(remedy: Remedy, row: Mapping[str, Any], from_plan: bool) -> str:
    """`from_plan` says that frequencies were taken from a channel plan."""
    label = f"Separation from {remedy.station_id}" if remedy.change == SEPARATION else QUANTITIES[remedy.change][0]
    if remedy.value is None:
        return f"{label}: {remedy.not_tried or _none(remedy.change, from_plan)}."
    sentences = [f"{label}: {_found(remedy, remedy.value, row, from_plan)}."]
    if remedy.change != SEPARATION:
        sentences += [f"{QUANTITIES[name][0]}: {quantity(name, value)}." for name, value in remedy.also.items()]
    if tiles := remedy.missing_tiles:
        sentences.append(
            f"The path leaves the terrain tiles (missing: {first_few(tiles, _MOST_TILES)}), so it was checked "
            "without terrain. With those tiles, a smaller change may pass."
        )
    return " ".join(sentences)


def _found(remedy: Remedy, value: float, row: Mapping[str, Any], from_plan: bool) -> str:
    change, now = remedy.change, remedy.now
    if change == SEPARATION:
        return "{:,.1f} km on the same bearing ({latitude_deg:.5f}, {longitude_deg:.5f})".format(value, **remedy.also)
    if change in ("eirp_dbw", "power_dbw"):
        return f"at most {value:.1f} dBW" + ("" if now is None else f", which is {now - value:.1f} dB less")
    shown = quantity(change, value)
    if now is None:
        return shown
    if change == "frequency_mhz":
        shift = f"{shown}, which is {abs(value - now):.6g} MHz {'higher' if value > now else 'lower'}"
        if from_plan:
            return f"{shift}. It is the nearest channel of the plan that passes"
        return f"{shift}. Allocations and channel plans are not checked"
    if change == "height_m" and value < now:
        return f"{shown}, which is {now - value:.6g} m lower. The clearance of the link's own path is not checked"
    text = f"{shown} in place of {quantity(change, now)}"
    if change == "gain_dbi":
        text += ", at the same EIRP"
        if value >= DISH_FROM_DBI:
            text += f". That is a dish of about {dish_diameter_m(value, row['frequency_mhz']):.1f} m"
    return text


def _none(change: str, from_plan: bool) -> str:
    return {
        "eirp_dbw": "no lower value passes",
        "frequency_mhz": "no channel of the plan passes" if from_plan else "no nearby frequency passes",
        "height_m": f"no height down to {LOWEST_ANTENNA_M:g} m passes",
        "gain_dbi": "no larger antenna of a practical size passes at the same EIRP",
        SEPARATION: f"no place within {FARTHEST_KM:,.0f} km on the same bearing passes",
    }[change]
