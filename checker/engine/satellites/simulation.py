"""One station's run in time: which satellites are stepped, and what they gave."""

import numpy as np

from checker.arrays import Floats, Indices
from checker.engine.inputs.aims import Aim
from checker.engine.inputs.orbits import STALE_DAYS
from checker.engine.inputs.wanted import Wanted
from checker.radio.antennas import Antenna, omni, unit_vectors
from checker.radio.space import series, stepping
from checker.radio.space.ephemeris import Ephemeris


class Simulation:
    """`element_set` and `event_gain` have one element a link. An element set of -1 is not simulated."""

    def __init__(
        self,
        wanted: Wanted,
        aim: Aim,
        lowest_deg: Floats,
        ephemeris: Ephemeris,
        element_set: Indices,
        event_gain: Floats,
    ) -> None:
        assert wanted.elements
        self.wanted, self.element_sets = wanted, ephemeris.element_sets
        fresh = [abs(elements.epoch_jd - wanted.start_jd) <= STALE_DAYS for elements in ephemeris.element_sets]
        link = np.flatnonzero(np.append(fresh, False).astype(bool)[element_set])
        self.chosen, satellite = np.unique(element_set[link], return_inverse=True)
        least_gain = np.full(len(self.chosen), np.inf)
        np.minimum.at(least_gain, satellite, event_gain[link])
        # An antenna that may be held in any direction has its peak gain toward every satellite.
        antenna = Antenna(omni, aim.antenna.peak_dbi) if aim.held else aim.antenna
        axis = None if aim.kind == "track" else unit_vectors(aim.azimuth_deg, aim.elevation_deg)
        station = stepping.watch(wanted.site, lowest_deg, antenna.lobes, axis, wanted.days)
        run = wanted.elements, wanted.site, wanted.start_jd, wanted.days
        self.series = stepping.simulate(station, run, ephemeris, self.chosen, least_gain)
        self.lost = link[self.series.lost[satellite]]  # links that SGP4 could not follow to the end
        self.satellite = np.full(len(element_set), -1)  # of each link in `series`
        self.satellite[link], self.satellite[self.lost] = satellite, -1
        self._receptions: dict[float, series.Reception] = {}

    def reception(self, lowest_deg: float) -> series.Reception:
        if lowest_deg not in self._receptions:
            self._receptions[lowest_deg] = series.reception(self.series.slots, lowest_deg)
        return self._receptions[lowest_deg]
