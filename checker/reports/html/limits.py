"""The limits of the method that apply to one scan."""

from collections.abc import Mapping, Sequence
from typing import Any

from checker.reports.text.wording import terrain_notice


def limits(summary: Mapping[str, Any], receivers: Sequence[Mapping[str, Any]]) -> list[tuple[str, str]]:
    """A title and a text for each. `receivers` are those that something was assessed against."""
    criteria = [criterion for receiver in receivers for criterion in receiver["criteria"]]
    time_bases = {criterion["time_base"] for criterion in criteria}
    assessed, unwanted = summary["pairs"]["total"] > 0, summary["options"].get("unwanted_emissions")
    candidates = [
        (
            terrain_notice(summary) or "no-terrain" in summary["assumptions"],
            "Flat paths.",
            "The loss over flat ground can be far from the real loss. In a trial of 200 paths among hills (1680 MHz, "
            "20 % of the time), it was 36 dB too low (the median). Between hilltops it was up to 28 dB too high. "
            "With terrain, a violation may become a pass, and a pass may become a violation.",
        ),
        (
            assessed,
            "Flat spectra.",
            "The power of each emission is spread evenly over its bandwidth. An unmodulated carrier puts more power "
            "into a narrow reference bandwidth: 21 dB more, for a 12.5 kHz channel measured in 100 Hz.",
        ),
        (
            not unwanted,
            "Only the channel.",
            "Skirts and harmonics are assessed only with --unwanted-emissions. Receiver blocking and intermodulation "
            "are not modelled.",
        ),
        (
            unwanted,
            "Emission masks.",
            "A mask is the most that a transmitter may emit, and real equipment is often well below it. So skirts and "
            "harmonics give study at worst. Receiver blocking and intermodulation are not modelled.",
        ),
        (
            assessed,
            "Continuous transmission.",
            "Every transmitter is assumed to be on all the time, and the antenna patterns are envelopes. Both "
            "overstate long-term and aggregate levels. Polarisation loss and clutter loss are not included.",
        ),
        (
            "orbits-independent" in summary["assumptions"],
            "Independent orbits.",
            "Satellites are assumed to move independently. For satellites that share an orbital plane or fly in "
            "formation, this can understate the level by 50 dB, or give a false alarm. To simulate the real orbits, "
            "give the station's satellite in the column tracks.",
        ),
        (
            any(receiver["platform"] == "gso" and receiver["station_type"] for receiver in receivers),
            "A satellite's own platforms.",
            "One watt at 402 MHz exceeds SA.1164 at any satellite in view. The data collection platforms of a "
            "satellite are left out only if they have its name in the column system.",
        ),
        (
            "flight" in time_bases,
            "Percentages of a flight.",
            "On ground paths, percentages of an average year are used in place of percentages of one flight.",
        ),
        (
            "reception" in time_bases,
            "Low elevations.",
            "Time is not counted while the station's satellite is below the minimum elevation of the criterion.",
        ),
        (
            "nominal" in time_bases,
            "Navigation receivers at the horizon.",
            "The propagation model changes where line of sight ends, and the level drops there by tens of dB.",
        ),
        (
            any(receiver["sharing"] == "aggregate" for receiver in receivers),
            "The highest EIRP alone.",
            "This figure assumes that the assignment is the only interferer. Where the limit is for the aggregate "
            "interference, all interferers share it, so the EIRP that passes may be lower.",
        ),
        (
            True,
            "Only the given inputs.",
            "Stations and transmitters that are not in the inputs are not considered.",
        ),
    ]
    return [(title, text) for applies, title, text in candidates if applies]
