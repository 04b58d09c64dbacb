"""The orbit of each moving satellite: from its own columns, or from its element set."""

from datetime import date
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices, Mask
from checker.engine.inputs.columns import Labels
from checker.radio.space.orbits import EARTH_RADIUS_KM, Elements, Orbit, orbit_of
from checker.sources.orbits.catalogue import Catalogue

STALE_DAYS = 30
_MOVED_DAYS = 180  # a geosynchronous satellite may have been moved far along the arc since then
_ORDINAL_TO_JD = 1721425.0  # at noon
_NO_ORBIT = "the orbit is missing: give gso_longitude_deg, or altitude_km and inclination_deg, or norad_id"


class Orbits(NamedTuple):
    """The arrays have one element an emitter."""

    distinct: tuple[Orbit, ...]
    orbit: Indices  # into `distinct`; -1 for none
    element_sets: tuple[Elements, ...]
    element_set: Indices  # -1 for none
    stale: Mask  # the orbit comes from an element set that is over STALE_DAYS old
    may_have_moved: Mask  # and it is geosynchronous, and much older
    missing: Labels  # why a satellite has no orbit


def age_days(elements: Elements, as_of: date) -> float:
    """How far the epoch is from a date, either way."""
    return abs(as_of.toordinal() + _ORDINAL_TO_JD - elements.epoch_jd)


def find_orbits(
    moving: Mask,
    altitude_km: Floats,
    inclination_deg: Floats,
    norad_id: Labels,
    catalogue: Catalogue | None,
    as_of: date,
) -> Orbits:
    given = [np.nan_to_num(column[moving], nan=-1) for column in (altitude_km, inclination_deg)]
    keys, inverse = np.unique(np.column_stack([*given, norad_id.codes[moving]]), axis=0, return_inverse=True)
    orbits: dict[Orbit, int] = {}
    element_sets: dict[Elements, int] = {}
    faults = {"": 0}
    found = np.zeros((len(keys), 5), np.int32)
    for i, (altitude, inclination, number) in enumerate(keys.tolist()):
        elements = looked_up(norad_id.texts[int(number)], catalogue) if number else _NO_ORBIT
        element_set = -1 if isinstance(elements, str) else element_sets.setdefault(elements, len(element_sets))
        if altitude > 0 and inclination >= 0:
            orbit, age = Orbit(EARTH_RADIUS_KM + altitude, inclination), 0.0
        elif isinstance(elements, str):
            found[i] = -1, -1, 0, 0, faults.setdefault(elements, len(faults))
            continue
        else:
            orbit, age = orbit_of(elements), age_days(elements, as_of)
        moved = orbit.synchronous is not None and age > _MOVED_DAYS
        found[i] = orbits.setdefault(orbit, len(orbits)), element_set, age > STALE_DAYS, moved, 0
    columns = np.zeros((5, len(moving)), np.int32)
    columns[:2], columns[:, moving] = -1, found[inverse.ravel()].T
    index, sets, stale, may_have_moved, fault = columns
    missing = Labels(fault, tuple(faults))
    return Orbits(tuple(orbits), index, tuple(element_sets), sets, stale > 0, may_have_moved > 0, missing)


def looked_up(norad_id: str, catalogue: Catalogue | None) -> Elements | str:
    """The first usable element set among some catalogue numbers, or why there is none."""
    if catalogue is None:
        return f"the orbit of norad_id {norad_id} is missing: give --orbits"
    reason = f"norad_id {norad_id} is not in the orbits file"
    for number in norad_id.split(";"):
        try:
            if number in catalogue.elements:
                orbit_of(catalogue.elements[number])
                return catalogue.elements[number]
            if number in catalogue.faults:
                raise ValueError(catalogue.faults[number])
        except ValueError as error:
            reason = f"the orbit of norad_id {number} is unusable: {error}"
    return reason
