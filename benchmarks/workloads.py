"""Invented registers for the benchmarks."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

_CORNERS = (28, -122), (50, -75)  # an area the size of the United States
_TOWNS = 3000
_CHUNK = 500_000
EPOCH = "2026-01-01"  # of the invented element sets

# One row in ten is in a protected band.
_SERVICE_COLUMNS = ("rows_in_10000", "low_mhz", "high_mhz", "channel_khz", "eirp_dbw", "gain_dbi", "aimed")
_SERVICES = (
    (650, 460, 470, 12.5, 12, 5, 0.2),
    (115, 8025, 8400, 28_000, 35, 40, 0.98),
    (80, 2025, 2110, 7000, 25, 30, 0.95),
    (50, 7750, 7850, 28_000, 35, 40, 0.98),
    (50, 25_500, 27_000, 56_000, 25, 42, 0.98),
    (20, 400.15, 406, 25, 5, 8, 0.6),
    (20, 1668.4, 1710, 1750, 20, 26, 1),
    (10, 1164, 1300, 1000, 15, 10, 0.5),
    (5, 137, 138, 12.5, 5, 2, 0),
    (3500, 1805, 1880, 15_000, 30, 17, 1),
    (3000, 148, 174, 12.5, 14, 4, 0.1),
    (2500, 10_700, 11_700, 40_000, 38, 42, 1),
)
# How many of 200 stations are of each type, and the passband of every second one
_STATIONS = {
    "radiosonde-omni": (45, 403, 400),
    "radiosonde-directional": (25, 403, 400),
    "radiosonde-gps": (20, None, None),
    "leo-1700-direct": (15, 1701.3, 4500),
    "leo-8200-c": (15, 8160, 15_000),
    "dcs-earth-1670": (15, 1679.9, 400),
    "radiosonde-rdf": (10, None, None),
    "leo-7800-high-rate": (10, 7812, 30_000),
    "leo-8200-a": (10, None, None),
    "dcs-earth-460": (10, 468.8, 100),
    "rnss-1164": (10, 1176.45, 24_000),
    "leo-137-digital-omni": (5, None, None),
    "leo-26000-stored": (5, None, None),
    "dcs-satellite-401": (3, None, None),
    "dcs-satellite-2025": (2, None, None),
}
_GAINS_DBI = {"dcs-earth-460": 10, "dcs-earth-1670": 38, "dcs-satellite-2025": 16}


def nation(folder: Path, rows: int, stations: int) -> Path:
    """Transmitters and stations that cluster round towns, the largest towns most."""
    rng = np.random.default_rng(1)
    towns, sizes = rng.uniform(*_CORNERS, (_TOWNS, 2)), 1 / (10 + np.arange(_TOWNS))

    def sites(count: int, spread_deg: float) -> dict[str, np.ndarray]:
        latitude, longitude = rng.normal(rng.choice(towns, count, p=sizes / sizes.sum()), spread_deg).round(5).T
        ground_m = np.rint(250 + 200 * np.sin(latitude / 3) * np.cos(longitude / 5))
        return {"latitude_deg": latitude, "longitude_deg": longitude, "ground_elevation_m": ground_m}

    chunks = (_transmitters(rng, start, sites(min(_CHUNK, rows - start), 0.25)) for start in range(0, rows, _CHUNK))
    return _saved(folder, chunks, _stations(rng, pa.table(sites(stations, 0.6)).to_pylist()))


def crowd(folder: Path, rows: int, station_type: str) -> Path:
    """Sources at random frequencies in one station's band, so many and so weak that it is their sum that exceeds."""
    rng = np.random.default_rng(2)
    low, high, width_khz, eirp_dbw = (8025, 8400, 28_000, -22) if "8200" in station_type else (400.15, 406, 25, -62)
    table = {
        "assignment_id": np.arange(rows),
        "frequency_mhz": rng.uniform(low, high, rows).round(4),
        "bandwidth_khz": np.full(rows, width_khz),
        "eirp_dbw": rng.normal(eirp_dbw, 5, rows).round(1),
        "latitude_deg": rng.normal(40, 0.3, rows).round(5),
        "longitude_deg": rng.normal(-100, 0.4, rows).round(5),
        "height_m": rng.lognormal(3.2, 0.6, rows).round(1),
    }
    station = {
        "station_id": "S",
        "station_type": station_type,
        "latitude_deg": 40,
        "longitude_deg": -100,
        "height_m": 10,
    }
    return _saved(folder, [pa.table(table)], [station])


def sky(folder: Path, satellites: int, stations: int) -> Path:
    """Satellites, each in an orbit of its own, in the band of tracking stations from the equator to 78° north."""
    rng = np.random.default_rng(3)
    table = {
        "assignment_id": np.arange(satellites),
        "platform": ["space"] * satellites,
        "frequency_mhz": rng.uniform(8075, 8350, satellites).round(),
        "bandwidth_khz": rng.choice([20_000, 50_000, 100_000], satellites),
        "eirp_dbw": rng.normal(15, 5, satellites).round(1),
        "gain_dbi": np.full(satellites, 6),
        "altitude_km": rng.uniform(400, 1200, satellites).round(1),
        "inclination_deg": rng.choice([45, 53, 70, 87, 97.6, 98.7], satellites),
    }
    dishes = [
        {
            "station_id": f"S{n}",
            "station_type": f"leo-8200-{'abc'[n % 3]}",
            "latitude_deg": latitude,
            "longitude_deg": 9 * n % 180,
        }
        for n, latitude in enumerate(np.linspace(1, 78, stations))
    ]
    return _saved(folder, [pa.table(table)], dishes)


def tracked_sky(folder: Path, satellites: int, stations: int) -> Path:
    """As `sky`, with an element set for each satellite in orbits.csv. Each station tracks one of them."""
    sky(folder, satellites, stations)
    rng, table = np.random.default_rng(4), pyarrow.csv.read_csv(folder / "assignments.csv")
    numbers, radius_km = 90_001 + np.arange(satellites), 6378.137 + table["altitude_km"].to_numpy()
    inclination_deg = np.where(np.arange(satellites) < stations, 98.2, table["inclination_deg"].to_numpy())
    orbits = {
        "NORAD_CAT_ID": numbers,
        "EPOCH": [f"{EPOCH}T00:00:00"] * satellites,
        "MEAN_MOTION": np.sqrt(398600.4418 / radius_km**3) * 86400 / (2 * np.pi),
        "ECCENTRICITY": np.full(satellites, 0.001),
        "INCLINATION": inclination_deg,
        **{name: rng.uniform(0, 360, satellites) for name in ("RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY")},
        "BSTAR": np.zeros(satellites),
    }
    pyarrow.csv.write_csv(pa.table(orbits), folder / "orbits.csv")
    table = table.drop_columns(["altitude_km", "inclination_deg"]).append_column("norad_id", pa.array(numbers))
    dishes = pyarrow.csv.read_csv(folder / "stations.csv").to_pylist()
    dishes = [dish | {"tracks": number} for dish, number in zip(dishes, numbers.tolist(), strict=False)]
    return _saved(folder, [table], [dishes[0] | {"latitude_deg": 52}] if stations == 1 else dishes)


def _transmitters(rng: np.random.Generator, start: int, sites: dict[str, np.ndarray]) -> pa.Table:
    count, services = len(sites["latitude_deg"]), np.array(_SERVICES)
    drawn = dict(zip(_SERVICE_COLUMNS, rng.choice(services, count, p=services[:, 0] / 10_000).T, strict=True))
    step_mhz = drawn["channel_khz"] / 1000
    channel = rng.integers((drawn["high_mhz"] - drawn["low_mhz"]) // step_mhz)
    return pa.table(
        {
            "assignment_id": [f"T{number}" for number in range(start, start + count)],
            "frequency_mhz": (drawn["low_mhz"] + step_mhz * (channel + 0.5)).round(5),
            "bandwidth_khz": drawn["channel_khz"],
            "eirp_dbw": pa.array(rng.normal(drawn["eirp_dbw"], 5).round(1), mask=rng.random(count) < 0.005),
            **sites,
            "height_m": rng.lognormal(3.2, 0.6, count).round(1),
            "gain_dbi": rng.uniform(drawn["gain_dbi"] - 2, drawn["gain_dbi"] + 2).round(1),
            "azimuth_deg": pa.array(rng.uniform(0, 360, count).round(1), mask=rng.random(count) > drawn["aimed"]),
        }
    )


def _stations(rng: np.random.Generator, sites: list[dict[str, float]]) -> list[dict[str, object]]:
    kinds = rng.permutation([(kind, n % 2) for kind, (count, *_) in _STATIONS.items() for n in range(count)])
    rows = []
    for number, site in enumerate(sites):
        kind, odd = kinds[number % len(kinds)].tolist()
        row = {"station_id": f"S{number}", "station_type": kind, "gain_dbi": _GAINS_DBI.get(kind)}
        row |= {} if "satellite" in kind else site | {"height_m": 10}
        row |= dict(zip(("frequency_mhz", "bandwidth_khz"), _STATIONS[kind][1:], strict=True)) if odd == "1" else {}
        row |= {"gso_longitude_deg": round(rng.uniform(-120, -80), 1)} if "dcs" in kind else {}
        rows.append(row | ({"threshold_dbw_hz": -200, "protection_margin_db": 6} if "rnss" in kind else {}))
    return rows


def _saved(folder: Path, chunks, stations: list[dict[str, object]]) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    with open(folder / "assignments.csv", "wb") as file:
        for index, chunk in enumerate(chunks):
            pyarrow.csv.write_csv(chunk, file, pyarrow.csv.WriteOptions(include_header=index == 0))
    names = dict.fromkeys(name for station in stations for name in station)
    pyarrow.csv.write_csv(
        pa.table({name: [row.get(name) for row in stations] for name in names}), folder / "stations.csv"
    )
    return folder
