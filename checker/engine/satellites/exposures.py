"""Gives each of a receiver's criteria its pointing, and its satellites: by statistics, or simulated in time."""

from functools import cached_property

import numpy as np

from checker.arrays import Floats, Indices
from checker.engine.inputs.aims import Aim
from checker.engine.inputs.checks import Check
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.exposure import Exposure
from checker.engine.levels.links import Links
from checker.engine.levels.moving import MovingSources
from checker.engine.levels.pointing import Pointing
from checker.engine.levels.scene import Scene
from checker.engine.satellites.events import Events, events_of
from checker.engine.satellites.in_time import InTime
from checker.engine.satellites.orbit_levels import OrbitLevels
from checker.engine.satellites.simulation import Simulation
from checker.engine.satellites.statistics import Statistics


class Exposures:
    """Criteria that share a kind of pointing share the work."""

    def __init__(self, scene: Scene, receiver: Receiver, links: Links) -> None:
        self._scene, self._receiver, self._links = scene, receiver, links
        self._pointed: dict[Aim, tuple[Pointing, Statistics]] = {}
        self._simulations: dict[Aim, Simulation] = {}
        self._in_time: dict[tuple[Aim, float], InTime] = {}
        emitters, emitter = scene.emitters, links.pairs.emitter
        self._count = emitters.count[emitter] if receiver.aggregate else np.ones(len(emitter))
        # A constellation that is given by `count` has no positions.
        self._element_set = np.where(links.moving & (self._count == 1), emitters.orbits.element_set[emitter], -1)
        stepped = receiver.simulated and links.moving.any()
        self._stepped = [c for c in receiver.checks if stepped and c.reception_from_deg is not None and c.from_space]

    def of(self, check: Check) -> Exposure:
        window = self._receiver.windows_hz.index(check.window_hz)
        satellites: MovingSources = self._stepping(check) if check in self._stepped else self._pointing(check.aim)[1]
        return Exposure(self._links, check, window, self._pointing(check.aim)[0], satellites)

    def events(self, link: Indices) -> Events | None:
        if not self._stepped:
            return None
        check, emitter = self._rarest, self._links.pairs.emitter[link]
        limit_db = check.limits_db[int(np.argmin(check.percents))]
        return events_of(self._stepping(check), link, emitter, self._event_gain[link], limit_db)

    def lost(self) -> Indices:
        """The emitters that SGP4 could not follow to the end."""
        lost = [np.empty(0, np.intp), *(simulation.lost for simulation in self._simulations.values())]
        return self._links.pairs.emitter[np.concatenate(lost)]

    def _pointing(self, aim: Aim) -> tuple[Pointing, Statistics]:
        if aim not in self._pointed:
            links, wanted, emitters = self._links, self._receiver.wanted, self._scene.emitters
            sky = wanted.sky(aim.elevation_deg) if wanted and aim.kind == "track" else None
            orbit, satellite = emitters.orbits.orbit[links.pairs.emitter], emitters.satellite[links.pairs.emitter]
            levels = OrbitLevels(self._receiver.site, aim, sky)
            statistics = Statistics(levels, emitters.orbits.distinct, orbit, self._count, satellite)
            self._pointed[aim] = Pointing(aim, sky, links.directions, links.spots), statistics
        return self._pointed[aim]

    def _stepping(self, check: Check) -> InTime:
        wanted, lowest_deg = self._receiver.wanted, check.reception_from_deg
        assert wanted and lowest_deg is not None
        aim = check.aim if check.aim.kind == "fixed" else check.aim._replace(elevation_deg=0.0)
        if aim not in self._simulations:
            every_deg = np.array([each.reception_from_deg for each in self._stepped])
            ephemeris = self._scene.ephemeris
            self._simulations[aim] = Simulation(wanted, aim, every_deg, ephemeris, self._element_set, self._event_gain)
        if (aim, lowest_deg) not in self._in_time:
            pointing, statistics = self._pointing(check.aim)
            self._in_time[aim, lowest_deg] = InTime(self._simulations[aim], lowest_deg, pointing.sky, statistics)
        return self._in_time[aim, lowest_deg]

    @property
    def _rarest(self) -> Check:
        return min(self._stepped, key=lambda check: min(check.percents))

    @cached_property
    def _event_gain(self) -> Floats:
        """For each link, the path gain at which its reported reading reaches the limit with the least percentage."""
        links, check = self._links, self._rarest
        window = self._receiver.windows_hz.index(check.window_hz)
        first, second = links.pairs.share[:, window], links.pairs.second_share[:, window]
        at_1_km_dbw = links.sent_dbw + check.conversion_db(links.pairs.frequency_mhz) - links.free_space_db
        gain = 10 ** ((check.limits_dbw[np.argmin(check.percents)] - at_1_km_dbw) / 10) / np.where(
            first > 0, first, second
        )
        return np.where(links.has_eirp & ~np.isnan(gain), gain, np.inf)
