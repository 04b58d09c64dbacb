"""The method's limits that bear on one scan."""

from collections.abc import Mapping, Sequence
from typing import Any

from checker.reports.text.wording import terrain_notice


def limits(summary: Mapping[str, Any], receivers: Sequence[Mapping[str, Any]]) -> list[tuple[str, str]]:
    """A title and a text for each. `receivers` are those that something was assessed against."""
    criteria = [criterion for receiver in receivers for criterion in receiver["criteria"]]
    time_bases = {criterion["time_base"] for criterion in criteria}
    assessed = summary["pairs"]["total"] > 0
    candidates = [
        (
            terrain_notice(summary) or "no-terrain" in summary["assumptions"],
            "Flat paths.",
            "A flat path is neither a bound nor an estimate. In a trial of 200 paths among hills (1680 MHz, 20 % of "
            "the time) its loss was a median 36 dB too low, and between hilltops up to 28 dB too high. A violation "
            "may vanish with terrain, and a pass may not hold.",
        ),
        (
            assessed,
            "Flat spectra.",
            "Each emission is spread evenly over its bandwidth. An unmodulated carrier puts more into a narrow "
            "reference bandwidth: 21 dB more, for a 12.5 kHz channel measured in 100 Hz.",
        ),
        (
            assessed,
            "Always on.",
            "Every transmitter is taken to send all the time, and antenna patterns are envelopes. Both overstate "
            "long-term levels and sums. No polarisation or clutter loss is credited.",
        ),
        (
            "orbits-independent" in summary["assumptions"],
            "Independent orbits.",
            "Satellites are taken to move independently. Two sun-synchronous satellites in one plane do not: in one "
            "simulation that understated the level by 14 to 21 dB.",
        ),
        (
            any(receiver["platform"] == "gso" and receiver["station_type"] for receiver in receivers),
            "A satellite's own platforms.",
            "One watt at 402 MHz exceeds SA.1164 at any satellite in view. The platforms that a satellite serves "
            "are left out only if they carry its name in the column system.",
        ),
        (
            "flight" in time_bases,
            "Percentages of a flight.",
            "On paths over the ground, percentages of an average year stand in for those of one flight.",
        ),
        (
            "reception" in time_bases,
            "Low elevations.",
            "The time in which a station acquires its satellite, below the criterion's elevation, is not counted.",
        ),
        (
            "nominal" in time_bases,
            "Navigation receivers at the horizon.",
            "The model changes where line of sight ends, and the level drops there by tens of dB.",
        ),
        (
            any(receiver["sharing"] == "aggregate" for receiver in receivers),
            "The highest EIRP.",
            "It gives one assignment the whole of an allowance that all sources must share. An interference "
            "criterion is not in itself a sharing criterion.",
        ),
        (
            True,
            "Only what was given.",
            "Stations and transmitters that are not in the inputs are not considered.",
        ),
    ]
    return [(title, text) for applies, title, text in candidates if applies]
