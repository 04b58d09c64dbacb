"""A path's profile as SVG. The drawing needs no script and no style sheet."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from markupsafe import Markup

_LEFT, _RIGHT, _TOP, _BOTTOM = 42, 372, 22, 172  # the plot's edges
_FRAME = Markup(
    '<svg viewBox="0 0 380 204" role="img" aria-label="Path profile" font-size="10" fill="#333">{}'
    '<polygon points="{}" fill="#d9d2c0" stroke="#7a6f55" stroke-width="0.7"/>'
    '<path d="{}" fill="none" stroke="#222" stroke-width="2"/>'
    '<path d="{}" fill="none" stroke="#b3261e" stroke-dasharray="5 3"/>{}</svg>'
)
_TEXT = Markup('<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>')
_GRID_LINE = Markup('<path d="M{} {:.1f}H{}" stroke="#ddd" stroke-width="0.6"/>')


def profile_svg(profile: Mapping[str, Any], station_id: str) -> Markup:
    """The ground is raised by the Earth's curvature, so that the direct ray is a straight line."""
    distance_km, ground_m = np.array(profile["distance_km"]), np.add(profile["ground_m"], profile["bulge_m"])
    antennas_m = np.array([profile["tx_m"], profile["rx_m"]])
    lowest_m, highest_m = ground_m.min(), max(ground_m.max(), antennas_m.max())
    step_m = _round_step(highest_m - lowest_m)
    levels_m = step_m * np.arange(math.ceil(lowest_m / step_m) - 1, math.floor(highest_m / step_m) + 2)

    def y(height_m: Any) -> Any:
        return np.interp(height_m, levels_m[[0, -1]], [_BOTTOM, _TOP])

    def x(along_km: Any) -> Any:
        return np.interp(along_km, [0, distance_km[-1]], [_LEFT, _RIGHT])

    ground = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(x(distance_km), y(ground_m), strict=True))
    (tx_y, rx_y), (tx_foot, rx_foot) = y(antennas_m).round(1), y(ground_m[[0, -1]]).round(1)
    labels = [_TEXT.format(_LEFT - 5, y(level) + 3, "end", f"{level:,.6g}") for level in levels_m]
    marks_km = np.arange(0, distance_km[-1], _round_step(distance_km[-1]))
    labels += [_TEXT.format(x(km), _BOTTOM + 13, "middle", f"{km:,.6g}") for km in marks_km]
    labels += [
        _TEXT.format(_LEFT, 13, "start", "Transmitter"),
        _TEXT.format(_RIGHT, 13, "end", station_id[:40]),
        _TEXT.format(_LEFT - 14, 13, "end", "m"),
        _TEXT.format((_LEFT + _RIGHT) / 2, _BOTTOM + 28, "middle", "Distance from the transmitter, km"),
    ]
    return _FRAME.format(
        Markup().join(_GRID_LINE.format(_LEFT, y(level), _RIGHT) for level in levels_m),
        f"{_LEFT},{_BOTTOM} {ground} {_RIGHT},{_BOTTOM}",
        f"M{_LEFT} {tx_foot}V{tx_y}M{_RIGHT} {rx_foot}V{rx_y}",
        f"M{_LEFT} {tx_y}L{_RIGHT} {rx_y}",
        Markup().join(labels),
    )


def _round_step(span: float) -> float:
    """1, 2 or 5 times a power of ten, for at most six steps."""
    power = 10.0 ** math.floor(math.log10(max(span, 1e-3) / 6))
    return next(factor * power for factor in (1, 2, 5, 10) if span <= 6 * factor * power)
