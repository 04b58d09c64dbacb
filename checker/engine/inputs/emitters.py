"""The assignments that share frequencies with a receiver, as arrays, with every default filled in."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from checker.arrays import Floats, Indices, Integers, Mask
from checker.engine.options import FLAG, Options
from checker.radio import antennas
from checker.radio.space.orbits import EARTH_RADIUS_KM, Orbit, gso_direction, orbit_of
from checker.records.chunks import filled, floats, integers, places, whole
from checker.records.emissions import is_pulsed
from checker.sources.orbits.catalogue import Catalogue

PLATFORMS = ("ground", "air", "space")
GROUND, AIR, SPACE = range(3)
EXISTING_ROW = 0  # the row number that is stored for an existing assignment
_ASSUMED_HEIGHT_M = 30.0


class Labels(NamedTuple):
    """A column of text, as indices into its distinct values. Index 0 is the empty text."""

    codes: Integers
    texts: tuple[str, ...]

    def where(self, test: Callable[[str], bool], emitter: Indices) -> Mask:
        return np.array([test(text) for text in self.texts])[self.codes[emitter]]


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
    orbit: Indices  # an index into `orbits`; -1 for none
    orbits: tuple[Orbit, ...]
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

    given = _labels(table["pattern"])
    pattern, unpointed = _patterns(given, gain, beamwidth, azimuth, at_gso)
    high_band = spectrum.low_hz + spectrum.high_hz > 2e9
    beamed = ~_is(given, "omni") & ((gain >= antennas.DIRECTIONAL_FROM_DBI) | (np.isnan(gain) & high_band))
    pattern.codes[space] = 0
    conditions = {
        "pointing-unknown": np.where(space, beamed, unpointed),
        "bandwidth-unknown": spectrum.width_unknown & np.isnan(numbers(table, "bandwidth_khz")),
        "anywhere-in-range": spectrum.width_hz < spectrum.high_hz - spectrum.low_hz,
        "anywhere-in-area": ~space & (radius > 0),
        "height-assumed": (platform == GROUND) & np.isnan(height),
    }

    norad_id, count = _labels(table["norad_id"]), np.fmax(numbers(table, "count"), 1)
    orbit, orbits, missing = _orbits(table, np.flatnonzero(space & ~still), norad_id, options.catalogue)
    absences = {
        "the dish pattern needs a gain_dbi of at least 15": (
            ~space & _is(given, "dish") & (gain < antennas.DIRECTIONAL_FROM_DBI)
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
        eirp_dbw=numbers(table, "eirp_dbw"),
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
        orbit=orbit,
        orbits=orbits,
        satellite=_satellites(orbit, norad_id, count),
        moving=space & ~still,
        at_origin=~space & (latitude == 0) & (longitude == 0),
        pulsed=is_pulsed(whole(table["emission"])),
        flags=np.bitwise_or.reduce([where * np.int32(FLAG[name]) for name, where in conditions.items()]),
        missing=Labels(missing.codes, (*missing.texts, *absences)),
        notes=_labels(table["assumptions"]),
        service=_labels(table["service"]),
        system=_labels(table["system"]),
        norad_id=norad_id,
    )


def _labels(column: pa.ChunkedArray) -> Labels:
    encoded = whole(column).dictionary_encode()
    return Labels(integers(encoded.indices).astype(np.int32) + 1, ("", *encoded.dictionary.to_pylist()))


def _is(labels: Labels, text: str) -> Mask:
    return np.asarray(labels.codes == (labels.texts.index(text) if text in labels.texts else -1))


def _patterns(given: Labels, gain: Floats, beamwidth: Floats, azimuth: Floats, at_gso: Mask) -> tuple[Labels, Mask]:
    """Each transmitter's pattern, and whether it is directional but does not say how."""
    aimed, strong = ~np.isnan(azimuth), gain >= antennas.DIRECTIONAL_FROM_DBI
    unpointed = ~_is(given, "omni") & np.where(aimed, np.isnan(gain), strong)
    placeholder = (azimuth == 0) & ~at_gso & ~strong & np.isnan(antennas.usable_beamwidth_deg(beamwidth))
    chosen = len(given.texts) + antennas.is_dish(gain, beamwidth)
    codes = np.where(given.codes > 0, given.codes, np.where(antennas.is_omni(gain, beamwidth) | placeholder, 0, chosen))
    codes[~aimed | np.isnan(gain)] = 0
    return Labels(codes.astype(np.int32), (*given.texts, "sector", "dish")), unpointed


def _orbits(
    table: pa.Table, moving: Indices, norad_id: Labels, catalogue: Catalogue | None
) -> tuple[Indices, tuple[Orbit, ...], Labels]:
    """Each row's orbit, the distinct orbits, and why a satellite has none."""
    columns = [np.nan_to_num(numbers(table, name)[moving], nan=-1) for name in ("altitude_km", "inclination_deg")]
    keys, inverse = np.unique(np.column_stack([*columns, norad_id.codes[moving]]), axis=0, return_inverse=True)
    orbits: dict[Orbit, int] = {}
    faults = {"": 0}
    found = np.zeros((len(keys), 2), np.int32)
    for i, (altitude_km, inclination_deg, number) in enumerate(keys.tolist()):
        if altitude_km > 0 and inclination_deg >= 0:
            orbit: Orbit | str = Orbit(EARTH_RADIUS_KM + altitude_km, inclination_deg)
        elif number:
            orbit = _looked_up(norad_id.texts[int(number)], catalogue)
        else:
            orbit = "the orbit is missing: give gso_longitude_deg, or altitude_km and inclination_deg, or norad_id"
        if isinstance(orbit, str):
            found[i] = -1, faults.setdefault(orbit, len(faults))
        else:
            found[i] = orbits.setdefault(orbit, len(orbits)), 0
    index, fault = np.full(len(table), -1, np.int32), np.zeros(len(table), np.int32)
    index[moving], fault[moving] = found[inverse.ravel()].T
    return index, tuple(orbits), Labels(fault, tuple(faults))


def _looked_up(norad_id: str, catalogue: Catalogue | None) -> Orbit | str:
    """The first usable orbit among a row's catalogue numbers, or why there is none."""
    if catalogue is None:
        return f"the orbit of norad_id {norad_id} is missing: give --orbits"
    faults: Mapping[str, str] = catalogue.faults
    reason = f"norad_id {norad_id} is not in the orbits file"
    for number in norad_id.split(";"):
        try:
            if number in catalogue.elements:
                return orbit_of(catalogue.elements[number])
            if number in faults:
                raise ValueError(faults[number])
        except ValueError as error:
            reason = f"the orbit of norad_id {number} is unusable: {error}"
    return reason


def _satellites(orbit: Indices, norad_id: Labels, count: Floats) -> Indices:
    body = np.arange(len(orbit))
    named = np.flatnonzero((orbit >= 0) & (norad_id.codes > 0))
    keys = np.column_stack([orbit[named], norad_id.codes[named], count[named]])
    _, first, inverse = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    body[named] = named[first][inverse.ravel()]
    return body
