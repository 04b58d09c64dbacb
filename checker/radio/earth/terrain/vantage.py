"""The places round a receiver from which the terrain shields a transmitter least."""

import math

import numpy as np

from checker.arrays import Floats, Indices
from checker.hookspecs import Paths
from checker.radio.earth.terrain.profiles import profiles, step_km
from checker.radio.earth.terrain.store import Terrain
from checker.radio.jit import kernel

_MOST_POINTS = 4000  # on a ray
_EARTH_RADIUS_KM = 6371.0


def best_places(terrain: Terrain, rays: Paths, sector: Indices, edges_km: Floats) -> tuple[Floats, Floats]:
    """Azimuths and distances. `rays` are paths to one receiver, and each lies in a `sector`.

    In each sector and each band of distance, one place has the least diffraction parameter ν, and one the least
    angular distance, on which troposcatter and ducting depend (P.452-18, Attachment 2 to Annex 1).
    """
    best = np.full((int(sector.max()) + 1, len(edges_km), 2, 3), np.inf)  # the measure, the azimuth and the distance
    spacing_km = max(step_km(terrain, rays), float(rays.distance_km.max()) / _MOST_POINTS)
    ends = float(rays.tx_height_m[0]), float(rays.rx_height_m), _EARTH_RADIUS_KM * 157 / (157 - rays.delta_n)
    for batch in profiles(terrain, rays, np.arange(len(sector)), spacing_km):
        for ray, first, last in zip(batch.which.tolist(), batch.starts, batch.starts[1:], strict=False):
            out_km = batch.distance_km[last - 1] - batch.distance_km[first:last][::-1]
            ground_m = batch.ground_m[first:last][::-1].astype(float)
            _walk(out_km, ground_m, *ends, rays.rx_azimuth_deg[ray], edges_km, best[sector[ray]])
    azimuth_deg, distance_km = np.unique(best[np.isfinite(best[..., 0])][:, 1:], axis=0).T
    return azimuth_deg, distance_km


@kernel
def _walk(
    out_km: Floats,
    ground_m: Floats,
    tx_m: float,
    rx_m: float,
    radius_km: float,
    azimuth: float,
    edges_km: Floats,
    best: Floats,
) -> None:
    """Go out along one ray. Heights are above the receiver's horizontal plane, so that paths are straight lines."""
    height_m = ground_m - ground_m[0] - rx_m - 500 * out_km**2 / radius_km
    hull, size, band, rx_slope = np.empty(len(out_km), np.int64), 0, 0, -np.inf  # the upper hull of the points passed
    for i in range(1, len(out_km)):
        km, top_m = out_km[i], height_m[i] + tx_m
        nu, angle = -np.inf, -np.inf
        if size:
            low, high = 0, size - 1  # along the hull, the slope from the transmitter rises and then falls
            while low < high:
                middle = (low + high) // 2
                a, b = hull[middle], hull[middle + 1]
                rising = (height_m[b] - top_m) * (km - out_km[a]) > (height_m[a] - top_m) * (km - out_km[b])
                low, high = (middle + 1, high) if rising else (low, middle)
            tx_slope = (height_m[hull[low]] - top_m) / (km - out_km[hull[low]])
            above_rx, above_tx = rx_slope - top_m / km, tx_slope + top_m / km  # each horizon, over the direct line
            angle = above_rx + above_tx
            nu = math.copysign(math.sqrt(max(above_rx * above_tx, 0.0) * km), angle)  # Bullington's, less a factor
        while band + 1 < len(edges_km) and km > edges_km[band]:
            band += 1
        for k, measure in enumerate((max(nu, -1e9), max(angle, -1e9))):
            if measure < best[band, k, 0]:
                best[band, k, 0], best[band, k, 1], best[band, k, 2] = measure, azimuth, km
        rx_slope = max(rx_slope, height_m[i] / km)
        while size > 1:
            a, b = hull[size - 2], hull[size - 1]
            if (height_m[b] - height_m[a]) * (km - out_km[a]) > (height_m[i] - height_m[a]) * (out_km[b] - out_km[a]):
                break
            size -= 1
        hull[size], size = i, size + 1
