"""Criteria, antennas and spectra, written a second time. Nothing here comes from the product."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

ANY = ("ground", "air", "space")


@dataclass(frozen=True)
class Criterion:
    name: str
    points: tuple  # (percent, limit in dB); the percent is None for a peak or a nominal level
    elevation_deg: float = 0.0
    platforms: tuple = ANY


@dataclass(frozen=True)
class Rule:
    band_mhz: tuple
    window_mhz: float
    pointing: str
    gain_dbi: float | None
    criteria: tuple
    time_base: str
    altitude_km: float | None = None
    platform: str = "ground"

    @property
    def aggregate(self):
        return self.time_base != "all"


def sonde(band_mhz, window_mhz, pointing, gain_dbi, platform="ground", **points):
    """RS.1263-1 Tables 1 and 2."""
    criteria = tuple(Criterion(name.replace("_", "-"), (point,), 5) for name, point in points.items())
    return Rule(band_mhz, window_mhz, pointing, gain_dbi, criteria, "flight", platform=platform)


def earth_station(band_mhz, window_mhz, pointing, gain_dbi, altitude_km, long_db, short_db, elevations_deg=(5, 5)):
    """SA.1026-4 Table 1 and its Note 1."""
    percents = np.array([0.03, 0.1, 0.3, 1, 3, 10])
    limits_db = np.interp(np.log10(percents), np.log10([0.0125, 20]), [short_db, long_db])
    criteria = (
        Criterion("long-term", ((20, long_db),), elevations_deg[0]),
        Criterion("short-term", ((0.0125, short_db),), elevations_deg[1]),
        Criterion("interpolated", tuple(zip(percents, limits_db, strict=True)), elevations_deg[1]),
    )
    return Rule(band_mhz, window_mhz, pointing, gain_dbi, criteria, "reception", altitude_km)


def data_collection(band_mhz, platform, gain_dbi, *rows):
    """SA.1164-4 Table 1. Each row is (percent, limit, elevation)."""
    names = ["long-term-space", "long-term-terrestrial", "short-term-space", "short-term-terrestrial"]
    criteria = [
        Criterion(name, (row[:2],), row[2], ("space", "air") if name.endswith("space") else ("ground",))
        for name, row in zip(names, rows, strict=True)
    ]
    if platform == "ground":
        criteria.append(Criterion("coordination", ((None, -12.22),), 0, ("space",)))
    pointing = "fixed" if platform == "ground" else "omni"
    return Rule(band_mhz, 1e-4, pointing, gain_dbi, tuple(criteria), "all", platform=platform)


def rnss(band_mhz):
    """M.1318-1. The limit is that of `RNSS_LIMITS`."""
    return Rule(band_mhz, 1e-6, "omni", 0, (Criterion("continuous", ((None, -206.0),)),), "nominal")


RNSS_LIMITS = {"threshold_dbw_hz": -200.0, "protection_margin_db": 6.0}
_UHF = (400.15, 406)
RULES = {
    "radiosonde-rdf": sonde(
        (1668.4, 1700), 1.3, "flight", 28, lock_loss=(0.02, -135.3), data_loss=(0.8, -139.4), long_term=(20, -155.2)
    ),
    "radiosonde-directional": sonde(
        _UHF, 0.3, "flight", 8, lock_loss=(0.02, -141.9), data_loss=(0.2, -149.6), long_term=(20, -156.1)
    ),
    "radiosonde-omni": sonde(_UHF, 0.3, "omni", 2, data_loss=(0.2, -154.4), long_term=(20, -156.1)),
    "dropsonde": sonde(_UHF, 0.02, "omni", 0, "air", data_loss=(0.06, -161.6), long_term=(20, -168.9)),
    "leo-137-digital-tracking": earth_station((137, 138), 0.15, "leo", 10, 844, -141, -133, (5, 25)),
    "leo-400-direct": earth_station((400.15, 401), 0.1775, "omni", 0, 833, -157, -147),
    "leo-1700-direct": earth_station((1698, 1710), 2.668, "leo", 29.8, 844, -147, -138),
    "leo-8200-a": earth_station((8025, 8400), 10, "leo", 54.8, 750, -145, -133),
    "leo-8200-c": earth_station((8025, 8400), 10, "leo", 42.5, 750, -139, -129),
    "dcs-satellite-401": data_collection(
        (401, 403), "gso", 13.8, (20, -201.5, 3), (20, -201.5, 3), (0.075, -186.4, 5), (0.025, -187.7, 3)
    ),
    "dcs-earth-1670": data_collection(
        (1670, 1690), "ground", None, (20, -218.8, 3), (20, -198.8, 3), (0.0025, -195.1, 3), (0.011, -194.3, 3)
    ),
    "rnss-1559": rnss((1559, 1610)),
}


def db(power):
    with np.errstate(divide="ignore"):
        return 10 * np.log10(power)


def unit(azimuth_deg, elevation_deg):
    """East, north and up, in the last axis."""
    azimuth, elevation = np.broadcast_arrays(np.radians(azimuth_deg), np.radians(elevation_deg))
    return np.stack([np.cos(elevation) * np.sin(azimuth), np.cos(elevation) * np.cos(azimuth), np.sin(elevation)], -1)


def angles_deg(vectors):
    east, north, up = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.arctan2(east, north)), np.degrees(np.arctan2(up, np.hypot(east, north)))


def gain_db(peak_dbi, off_axis_deg, beamwidth_deg=None):
    """Omnidirectional, a parabolic sector, or the dish of Radio Regulations Appendix 8 Annex III."""
    phi = np.maximum(off_axis_deg, 1e-9)
    natural_deg = np.sqrt(31000 / 10 ** (peak_dbi / 10))
    if peak_dbi <= 3:
        return np.full(np.shape(phi), float(peak_dbi))
    if peak_dbi < 20 or (beamwidth_deg or 0) > 2 * natural_deg:
        return peak_dbi - np.minimum(12 * (phi / (beamwidth_deg or natural_deg)) ** 2, 15)
    r = 10 ** ((peak_dbi - 7.7) / 20)
    plateau = 2 + 15 * np.log10(r)
    plateau_end, side, back = (15.85 * r**-0.6, 32, -10) if r >= 100 else (100 / r, 52 - db(r), 10 - db(r))
    return np.select(
        [phi < 20 / r * np.sqrt(peak_dbi - plateau), phi < plateau_end, phi < 48],
        [peak_dbi - 0.0025 * (r * phi) ** 2, plateau, side - 25 * np.log10(phi)],
        back,
    )


@lru_cache(maxsize=16)
class Antenna:
    """Linear gain, tabulated against the chord between two unit vectors."""

    STEPS = 50_000

    def __init__(self, peak_dbi, omni):
        off_axis_deg = np.degrees(2 * np.arcsin(np.linspace(0, 1, self.STEPS + 1)))
        self.table = 10 ** (gain_db(peak_dbi, 0 * off_axis_deg if omni else off_axis_deg) / 10)

    def gain(self, cosines):
        return self.table[(np.sqrt(np.clip(0.5 - 0.5 * cosines, 0, 1)) * self.STEPS + 0.5).astype(np.intp)]


class Spectrum:
    """Where the rows' emissions lie in a protected range, in MHz."""

    def __init__(self, rows, range_mhz, window_mhz):
        self.width = np.array([max(row.get("bandwidth_khz", 0) / 1000, 1e-6) for row in rows])
        edges = [
            (row["frequency_low_mhz"], row["frequency_high_mhz"])
            if "frequency_low_mhz" in row
            else (row["frequency_mhz"] - width / 2, row["frequency_mhz"] + width / 2)
            for row, width in zip(rows, self.width, strict=True)
        ]
        self.tuned = np.ptp(edges, axis=1) > self.width * 1.001
        self.low, self.high = np.clip(edges, *range_mhz).T
        self.centre = (self.low + self.high) / 2
        self.range, self.window = range_mhz, min(window_mhz, range_mhz[1] - range_mhz[0])
        self.alone = np.minimum(np.minimum(self.high - self.low, self.window), self.width) / self.width

    def every_window(self, present=slice(None)):
        """Each row's share of its power (columns) in every window that has an edge on an edge (rows)."""
        low, high, width = self.low[present], self.high[present], self.width[present]
        tuned = self.tuned[present]
        edges = np.concatenate([low, high, (low + width)[tuned], (high - width)[tuned], self.range])
        starts = np.unique(np.clip([edges, edges - self.window], self.range[0], self.range[1] - self.window))[:, None]
        shared = np.minimum(starts + self.window, self.high) - np.maximum(starts, self.low)
        shares = np.where(shared > 1e-10, np.minimum(shared, self.width), 0) / self.width
        return np.unique(shares[shares.any(axis=1)].round(12), axis=0)

    def windows(self, present):
        """The same for the rows that are present, without the windows that another outdoes."""
        shares, kept = self.every_window(present) * present, []
        for share in shares[np.argsort(-shares.sum(axis=1), kind="stable")]:
            if not kept or not (np.array(kept) >= share * (1 - 1e-6)).all(axis=1).any():
                kept.append(share)
        return kept
