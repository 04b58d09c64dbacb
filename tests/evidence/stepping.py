"""Reception by plain stepping: SGP4 at every instant. Nothing here comes from the product."""

import numpy as np
from sgp4.propagation import gstime

from tests.evidence.model import RULES, Antenna
from tests.evidence.satellites import EPOCH_JD, Site


class Stepped:
    """The instants, `step_s` apart, at which the wanted satellite is above the horizon."""

    def __init__(self, station, wanted, days, step_s):
        self.rule, self.site = RULES[station["station_type"]], Site(station, "ground")
        self.antenna = Antenna(self.rule.gain_dbi, self.rule.pointing == "omni")
        minutes_s = np.arange(30.0, days * 86400, 60)
        minutes_s = minutes_s[self.look(wanted, minutes_s)[0][:, 2] > 0]
        self.seconds = (minutes_s[:, None] + np.arange(-30 + step_s / 2, 30, step_s)).ravel()
        self.axes = self.look(wanted, self.seconds)[0]
        self.elevation_deg = np.degrees(np.arcsin(self.axes[:, 2]))

    def look(self, orbit, seconds):
        x, y, z = orbit.positions_km(seconds / 86400).T
        radius_km, turned = np.sqrt(x * x + y * y + z * z), gstime(EPOCH_JD) + 7.2921158553e-5 * seconds
        return self.site.look(radius_km, np.arcsin(z / radius_km), np.arctan2(y, x) - turned - self.site.longitude)

    def watts(self, row, orbit, delay_s=0.0):
        """From a satellite whose emission fills the window."""
        directions, km = self.look(orbit, self.seconds + delay_s)
        gain = self.antenna.gain((directions * self.axes).sum(axis=1)) * (directions[:, 2] >= np.sin(self.site.lowest))
        return 10 ** (row["eirp_dbw"] / 10) * gain * (0.299792458 / (4 * np.pi * row["frequency_mhz"] * km)) ** 2

    def margins_db(self, watts):
        """By criterion. `watts` has a column for each instant, and any number of equally likely rows."""
        found = {}
        for criterion in self.rule.criteria:
            percents, limits_db = np.transpose(criterion.points)
            levels = np.quantile(
                np.atleast_2d(watts)[:, self.elevation_deg >= criterion.elevation_deg], 1 - percents / 100
            )
            found[criterion.name] = (limits_db - 10 * np.log10(levels + 1e-300)).min()
        return found
