"""Ground and air sources as a station sees them. Only the loss and the two elevation angles are the product's."""

import numpy as np
from pyproj import Geod

from checker.hookspecs import Paths
from checker.radio.propagation import air, ground
from tests.evidence.model import gain_db, unit


def pointing_unknown(row):
    return row.get("gain_dbi", 0) >= 15 if "azimuth_deg" not in row else "gain_dbi" not in row


class Path:
    def __init__(self, row, station, airborne, frequency_mhz):
        geod, here = Geod(ellps="WGS84"), (station["longitude_deg"], station["latitude_deg"])
        bearing, back_bearing, metres = geod.inv(*here, row["longitude_deg"], row["latitude_deg"])
        metres = max(metres - 1000 * row.get("radius_km", 0), 10)
        longitude, latitude, _ = geod.fwd(*here, bearing, metres)
        tx_ground_m = row.get("ground_elevation_m", station.get("ground_elevation_m", 0))
        columns = {
            "frequency_mhz": frequency_mhz,
            "distance_km": metres / 1000,
            "tx_latitude_deg": latitude,
            "tx_longitude_deg": longitude,
            "tx_height_m": row.get("height_m", 30),
            "tx_ground_elevation_m": tx_ground_m,
            "rx_ground_elevation_m": station.get("ground_elevation_m", tx_ground_m),
            "rx_azimuth_deg": bearing % 360,
        }
        paths = Paths(
            **{name: np.array([value], float) for name, value in columns.items()},
            flat=np.array([True]),
            rx_latitude_deg=float(here[1]),
            rx_longitude_deg=float(here[0]),
            rx_height_m=float(station.get("height_m", 10)),
            delta_n=45.0,
            n0=325.0,
        )
        model = air if airborne or row.get("platform") == "air" else ground
        self.traced = model.trace(paths, ground.Surroundings(zone="inland"))
        self.frequency_mhz = frequency_mhz
        self.direction = unit(bearing, self.traced.rx_elevation_deg[0])
        self.eirp_dbw = row["eirp_dbw"] + 10 * np.log10(row.get("count", 1))
        if "azimuth_deg" in row and "gain_dbi" in row and "radius_km" not in row:
            axis = unit(row["azimuth_deg"], row.get("elevation_deg", 0))
            off_axis_deg = np.degrees(np.arccos(min(axis @ unit(back_bearing, self.traced.tx_elevation_deg[0]), 1)))
            self.eirp_dbw += gain_db(row["gain_dbi"], off_axis_deg, row.get("beamwidth_deg")) - row["gain_dbi"]

    def watts(self, percents):
        """What an isotropic antenna receives for more than each percentage of the time."""
        loss_db = self.traced.loss_db(np.clip(np.atleast_1d(percents), 0.001, 50).astype(float), np.array([0]))[0]
        return 10 ** ((self.eirp_dbw - loss_db) / 10)

    def nominal_watts(self):
        """M.1318-1: free space in line of sight, and the median beyond."""
        if not self.traced.line_of_sight[0]:
            return self.watts(50)[0]
        loss_db = 20 * np.log10(self.frequency_mhz * self.traced.slant_km[0] * 1000) - 27.55
        return 10 ** ((self.eirp_dbw - loss_db) / 10)
