"""P.452-18 Attachment 2 and §4.2.1: what the loss needs to know of a height profile."""

import math

from checker.arrays import Floats, Indices, Records
from checker.radio.jit import kernel
from checker.radio.propagation.p452.diffraction import bullington_db, hidden_nu
from checker.radio.propagation.p452.path import BETA_RADIUS_KM, LIGHT_M_GHZ, Record

_CLEAR_OF_CLUTTER_KM = 0.05  # at each end (§3.2.1, step 4)


@kernel
def analyse_profiles(paths: Records, starts: Indices, distance_km: Floats, ground_m: Floats, clutter_m: Floats) -> None:
    """Fill each path's geometry from its points, `starts[i]:starts[i + 1]` of the other arrays.

    A profile starts at the transmitter and has at least three points. `clutter_m` is empty for bare ground.
    """
    for i in range(len(paths)):
        path = paths[i]
        x, h = distance_km[starts[i] : starts[i + 1]], ground_m[starts[i] : starts[i + 1]]
        first, last = _horizons(path, x, h)
        _smooth_earth(path, x, h, first, last)

        g = h
        if len(clutter_m):
            g = h.copy()
            for k in range(len(g)):
                if _CLEAR_OF_CLUTTER_KM <= x[k] <= x[-1] - _CLEAR_OF_CLUTTER_KM:
                    g[k] += clutter_m[starts[i] + k]  # (6e)
        f = path.frequency_ghz
        path.bullington_50_db, path.bullington_beta_db = _bullington(x, g, 1.0, path.tx_m, path.rx_m, path.radius_km, f)
        path.smooth_50_db, path.smooth_beta_db = _bullington(
            x, g, 0.0, path.tx_smooth_m, path.rx_smooth_m, path.radius_km, f
        )


@kernel
def elevation_mrad(rise_m: float, distance_km: float, radius_km: float) -> float:
    """(138): the elevation of a point that is `rise_m` higher than the antenna."""
    return 1000 * math.atan(rise_m / (1000 * distance_km) - distance_km / (2 * radius_km))


@kernel
def _horizons(path: Record, x: Floats, h: Floats) -> tuple[int, int]:
    """Attachment 2, §4 to §5.1.4. Returns the indices of the two horizon points."""
    d, bulge, tx_m, rx_m = x[-1], 500 / path.radius_km, path.tx_m, path.rx_m
    tx_slope = rx_slope = -math.inf
    first = last = 1
    for i in range(1, len(x) - 1):
        slope = (h[i] - tx_m) / x[i] - bulge * x[i]
        if slope > tx_slope:
            tx_slope, first = slope, i
        slope = (h[i] - rx_m) / (d - x[i]) - bulge * (d - x[i])
        if slope >= rx_slope:
            rx_slope, last = slope, i
    path.obstruction_mrad = tx_slope - ((rx_m - tx_m) / d - bulge * d)
    path.line_of_sight = path.obstruction_mrad <= 0  # (136)
    if path.line_of_sight:
        path.tx_angle_mrad = elevation_mrad(rx_m - tx_m, d, path.radius_km)  # (139)
        path.rx_angle_mrad = elevation_mrad(tx_m - rx_m, d, path.radius_km)  # (142a)
        first = last = _least_clearance(x, h, 1.0, tx_m, rx_m, bulge)[0]  # (141a)
    else:
        path.tx_angle_mrad = 1000 * math.atan(tx_slope / 1000)  # (137)
        path.rx_angle_mrad = 1000 * math.atan(rx_slope / 1000)  # (142b)
    path.tx_horizon_km, path.rx_horizon_km = x[first], d - x[last]  # (141), (144)
    return first, last


@kernel
def _smooth_earth(path: Record, x: Floats, h: Floats, first: int, last: int) -> None:
    """Attachment 2, §5.1.6."""
    d, tx_m = x[-1], path.tx_m
    v1 = v2 = 0.0
    for i in range(1, len(x)):
        v1 += (x[i] - x[i - 1]) * (h[i] + h[i - 1])  # (147)
        v2 += (x[i] - x[i - 1]) * (h[i] * (2 * x[i] + x[i - 1]) + h[i - 1] * (x[i] + 2 * x[i - 1]))  # (148)
    tx_fit_m, rx_fit_m = (2 * v1 * d - v2) / (d * d), (v2 - v1 * d) / (d * d)  # (149), (150)

    ray_slope = (path.rx_m - tx_m) / d
    obstacle_m = tx_slope = rx_slope = 0.0
    for i in range(1, len(x) - 1):
        above_m = h[i] - tx_m - ray_slope * x[i]  # (151d)
        if above_m > 0:
            obstacle_m = max(obstacle_m, above_m)  # (151a)
            tx_slope, rx_slope = max(tx_slope, above_m / x[i]), max(rx_slope, above_m / (d - x[i]))  # (151b), (151c)
    lowering = obstacle_m / (tx_slope + rx_slope) if obstacle_m > 0 else 0.0
    path.tx_smooth_m = tx_m - min(tx_fit_m - lowering * tx_slope, h[0])  # (152), (153), (38a)
    path.rx_smooth_m = path.rx_m - min(rx_fit_m - lowering * rx_slope, h[-1])

    tx_fit_m, rx_fit_m = min(tx_fit_m, h[0]), min(rx_fit_m, h[-1])  # (154)
    path.tx_duct_m, path.rx_duct_m = tx_m - tx_fit_m, path.rx_m - rx_fit_m  # (156)
    fit_slope = (rx_fit_m - tx_fit_m) / d  # (155)
    roughness_m = -math.inf
    for i in range(min(first, last), max(first, last) + 1):
        roughness_m = max(roughness_m, h[i] - tx_fit_m - fit_slope * x[i])  # (157)
    path.roughness_m = roughness_m


@kernel
def _bullington(
    x: Floats, g: Floats, scale: float, tx_m: float, rx_m: float, radius_km: float, frequency_ghz: float
) -> tuple[float, float]:
    """Lbull of §4.2.1 for the median radius and for aβ. The heights are `scale` times `g`: 0 gives the smooth path."""
    d, bulge, bulge_beta = x[-1], 500 / radius_km, 500 / BETA_RADIUS_KM
    ray_slope = (rx_m - tx_m) / d  # (15)
    tx_mrad = rx_mrad = tx_beta_mrad = rx_beta_mrad = -math.inf
    for i in range(1, len(x) - 1):
        near_km, far_km = x[i], d - x[i]
        above = (scale * g[i] - tx_m - ray_slope * near_km) / (near_km * far_km)
        median, beta = above + bulge, above + bulge_beta
        tx_mrad, tx_beta_mrad = max(tx_mrad, median * far_km), max(tx_beta_mrad, beta * far_km)  # (14) less (15)
        rx_mrad, rx_beta_mrad = max(rx_mrad, median * near_km), max(rx_beta_mrad, beta * near_km)  # (18) plus (15)

    nu, nu_beta = hidden_nu(tx_mrad, rx_mrad, d, frequency_ghz), hidden_nu(tx_beta_mrad, rx_beta_mrad, d, frequency_ghz)
    per_clearance = math.sqrt(0.002 * d * frequency_ghz / LIGHT_M_GHZ)
    if tx_mrad < 0:
        nu = per_clearance * _least_clearance(x, g, scale, tx_m, rx_m, bulge)[1]  # (16)
    if tx_beta_mrad < 0:
        nu_beta = per_clearance * _least_clearance(x, g, scale, tx_m, rx_m, bulge_beta)[1]
    return bullington_db(nu, d), bullington_db(nu_beta, d)


@kernel
def _least_clearance(x: Floats, g: Floats, scale: float, tx_m: float, rx_m: float, bulge: float) -> tuple[int, float]:
    """In line of sight: the point of highest ν, and there the height above the ray (m) over √(di (d − di))."""
    d = x[-1]
    ray_slope = (rx_m - tx_m) / d
    least, where = math.inf, 1
    for i in range(1, len(x) - 1):
        span = x[i] * (d - x[i])
        below_m = tx_m + ray_slope * x[i] - scale * g[i] - bulge * span
        square = below_m * below_m / span
        if square <= least:
            least, where = square, i
    return where, -math.sqrt(least)
