"""The assignments that share frequencies with a receiver, as arrays, with every default filled in."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from checker.arrays import Floats, Indices, Integers, Mask
from checker.engine.inputs.columns import Labels, labels
from checker.engine.inputs.masks import Masks, masks_of
from checker.engine.inputs.orbits import Orbits, find_orbits
from checker.engine.options import FLAG, UPPER_BOUNDS, Options
from checker.radio import antennas
from checker.radio.space.orbits import gso_direction
from checker.records.chunks import filled, floats, integers, places, whole
from checker.records.emissions import is_pulsed

PLATFORMS = ("ground", "air", "space")
GROUND, AIR, SPACE = range(3)
EXISTING_ROW = 0  # the row number that is stored for an existing assignment
_ASSUMED_HEIGHT_M = 30.0


class Spectrum(NamedTuple):
    low_hz: Floats
    high_hz: Floats
    width_hz: Floats  # less than the span of the edges where they are a tuning range
    width_unknown: Mask  # no width is given, or a width of 0


@dataclass(frozen=True)
class Emitters:
    row: Indices  # in the input, from 1; 0 for an existing assignment
    existing: Mask  # given with `--existing`: it counts in sums, and gets no verdict
    invalid: Mask
    platform: Integers
    spectrum: Spectrum
    eirp_dbw: Floats
    power_dbw: Floats  # of the transmitter, from which its harmonics are reckoned
    unwanted_dbw_mhz: Floats
    count: Floats
    latitude_deg: Floats
    longitude_deg: Floats  # for a satellite that stands still, its place on the geostationary arc
    normal: Floats  # the vertical, as an Earth-fixed unit vector
    height_m: Floats
    ground_elevation_m: Floats
    radius_km: Floats
    gain_dbi: Floats
    beamwidth_deg: Floats
    azimuth_deg: Floats
    elevation_deg: Floats
    pattern: Labels  # empty where the full EIRP goes everywhere
    orbits: Orbits
    masks: Masks
    satellite: Indices  # equal for rows that share a position in space
    moving: Mask
    pulsed: Mask
    at_origin: Mask  # at 0°, 0°: it is assessed there, but that is too often a placeholder for it to pass
    flags: Integers
    missing: Labels  # which needed value is missing, apart from the EIRP
    notes: Labels  # assumptions that came with the row
    service: Labels
    system: Labels
    norad_id: Labels


def numbers(table: pa.Table | pa.RecordBatch, name: str) -> Floats:
    """A column, with NaN for a missing value."""
    return floats(table[name])


def to_hz(value: Floats | float, unit_hz: float) -> Floats:
    """Rounded to 1/16 Hz, so that sums are exact and edges that only touch are equal."""
    return np.rint(np.multiply(value, unit_hz * 16)) / 16


def spectrum_of(table: pa.Table | pa.RecordBatch) -> Spectrum:
    centre, low, high = (to_hz(numbers(table, f"frequency{edge}_mhz"), 1e6) for edge in ("", "_low", "_high"))
    width = to_hz(numbers(table, "bandwidth_khz"), 1e3)
    edged = high - low >= 1
    unknown = ~edged & ~(numbers(table, "bandwidth_khz") > 0)
    width = np.fmax(np.where(edged, np.fmin(width, high - low), width), 1.0)
    return Spectrum(np.where(edged, low, centre - width / 2), np.where(edged, high, centre + width / 2), width, unknown)


def prepare(table: pa.Table, options: Options) -> Emitters:
    """`table` has the canonical columns and `row`."""
    platform = np.maximum(places(table["platform"], PLATFORMS), GROUND).astype(np.int8)
    space, spectrum = platform == SPACE, spectrum_of(table)
    latitude, longitude, height, gso, radius = (
        numbers(table, name) for name in ("latitude_deg", "longitude_deg", "height_m", "gso_longitude_deg", "radius_km")
    )
    still = space & ~np.isnan(gso)
    latitude, longitude = np.where(space, np.where(still, 0.0, np.nan), latitude), np.where(space, gso, longitude)
    gain, beamwidth, azimuth, elevation = (
        numbers(table, name) for name in ("gain_dbi", "beamwidth_deg", "azimuth_deg", "elevation_deg")
    )
    at_gso = (platform == GROUND) & ~np.isnan(gso)
    azimuth, elevation = azimuth.copy(), np.nan_to_num(elevation)
    azimuth[at_gso], elevation[at_gso], _ = gso_direction(latitude[at_gso], longitude[at_gso], gso[at_gso])

    given = labels(table["pattern"])
    pattern, unpointed = _patterns(given, gain, beamwidth, azimuth, at_gso)
    high_band = spectrum.low_hz + spectrum.high_hz > 2e9
    beamed = ~given.equal("omni") & ((gain >= antennas.DIRECTIONAL_FROM_DBI) | (np.isnan(gain) & high_band))
    pattern.codes[space] = 0
    conditions = {
        "pointing-unknown": np.where(space, beamed, unpointed),
        "bandwidth-unknown": spectrum.width_unknown & np.isnan(numbers(table, "bandwidth_khz")),
        "anywhere-in-range": spectrum.width_hz < spectrum.high_hz - spectrum.low_hz,
        "anywhere-in-area": ~space & (radius > 0),
        "height-assumed": (platform == GROUND) & np.isnan(height),
    }

    norad_id, count = labels(table["norad_id"]), np.fmax(numbers(table, "count"), 1)
    elements = numbers(table, "altitude_km"), numbers(table, "inclination_deg"), norad_id
    orbits = find_orbits(space & ~still, *elements, options.catalogue, options.as_of)
    conditions["stale-orbit"] = orbits.stale
    flags = np.bitwise_or.reduce([where * np.int32(FLAG[name]) for name, where in conditions.items()])
    notes, missing, eirp_dbw = labels(table["assumptions"]), orbits.missing, numbers(table, "eirp_dbw")
    noted = [sum(FLAG[word] for word in UPPER_BOUNDS if word in text.split(";")) for text in notes.texts]
    power_dbw = numbers(table, "power_dbw")
    absences = {
        "the dish pattern needs a gain_dbi of at least 15": (
            ~space & given.equal("dish") & (gain < antennas.DIRECTIONAL_FROM_DBI)
        ),
        "height_m is missing for an airborne transmitter": (platform == AIR) & np.isnan(height),
        "longitude_deg is missing": ~space & np.isnan(longitude),
        "latitude_deg is missing": ~space & np.isnan(latitude),
        "latitude_deg and longitude_deg are missing": ~space & np.isnan(latitude) & np.isnan(longitude),
    }
    for code, lacking in enumerate(absences.values(), len(missing.texts)):
        missing.codes[lacking] = code
    return Emitters(
        row=integers(table["row"]),
        existing=integers(table["row"]) == EXISTING_ROW,
        invalid=filled(table["problem"]),
        platform=platform,
        spectrum=spectrum,
        eirp_dbw=eirp_dbw,
        power_dbw=np.where(np.isnan(power_dbw), eirp_dbw - np.nan_to_num(gain), power_dbw),
        unwanted_dbw_mhz=numbers(table, "unwanted_eirp_dbw_mhz"),
        count=count,
        latitude_deg=latitude,
        longitude_deg=longitude,
        normal=antennas.unit_vectors(longitude, latitude),
        height_m=np.maximum(np.nan_to_num(height, nan=_ASSUMED_HEIGHT_M), 1.0),
        ground_elevation_m=numbers(table, "ground_elevation_m"),
        radius_km=np.nan_to_num(radius),
        gain_dbi=gain,
        beamwidth_deg=antennas.usable_beamwidth_deg(beamwidth),
        azimuth_deg=azimuth,
        elevation_deg=elevation,
        pattern=pattern,
        orbits=orbits,
        masks=masks_of(labels(table["mask"]), options.masks),
        satellite=_satellites(orbits.orbit, norad_id, count),
        moving=space & ~still,
        at_origin=~space & (latitude == 0) & (longitude == 0),
        pulsed=is_pulsed(whole(table["emission"])),
        flags=flags | np.array(noted, np.int32)[notes.codes],
        missing=Labels(missing.codes, (*missing.texts, *absences)),
        notes=notes,
        service=labels(table["service"]),
        system=labels(table["system"]),
        norad_id=norad_id,
    )


def _patterns(given: Labels, gain: Floats, beamwidth: Floats, azimuth: Floats, at_gso: Mask) -> tuple[Labels, Mask]:
    """Each transmitter's pattern, and whether it is directional but does not say how."""
    aimed, strong = ~np.isnan(azimuth), gain >= antennas.DIRECTIONAL_FROM_DBI
    unpointed = ~given.equal("omni") & np.where(aimed, np.isnan(gain), strong)
    placeholder = (azimuth == 0) & ~at_gso & ~strong & np.isnan(antennas.usable_beamwidth_deg(beamwidth))
    chosen = len(given.texts) + antennas.is_dish(gain, beamwidth)
    codes = np.where(given.codes > 0, given.codes, np.where(antennas.is_omni(gain, beamwidth) | placeholder, 0, chosen))
    codes[~aimed | np.isnan(gain)] = 0
    return Labels(codes.astype(np.int32), (*given.texts, "sector", "dish")), unpointed


def _satellites(orbit: Indices, norad_id: Labels, count: Floats) -> Indices:
    satellite = np.arange(len(orbit))
    named = np.flatnonzero((orbit >= 0) & (norad_id.codes > 0))
    keys = np.column_stack([orbit[named], norad_id.codes[named], count[named]])
    _, first, inverse = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    satellite[named] = named[first][inverse.ravel()]
    return satellite
