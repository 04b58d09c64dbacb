"""What the report shows beyond the scan's tables. Reports do no physics, so the caller works these out."""

from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any, Protocol

Row = dict[str, Any]
Beam = tuple[float, float]  # the azimuth and the beamwidth, in degrees
MOST_PROFILES = 12


class Details(Protocol):
    """Rows are given by their numbers. A `pair` has `row`, `station_id` and `rule_id`."""

    def beams(self, rows: Sequence[int]) -> Mapping[int, Beam]:
        """Of the transmitters that have a known beam."""

    def station_beams(self) -> Mapping[str, Beam]:
        """Of the stations whose antenna is fixed, by id."""

    def spectra(self, rows: Sequence[int]) -> Mapping[int, Row]:
        """Each channel's `low_mhz` and `high_mhz`, and its `skirt`: points of [MHz past an edge, attenuation in dB]."""

    def profile(self, pair: Row) -> Row | None:
        """The path's terrain profile. None if it has none."""

    def own_sums(self, pairs: Sequence[Row]) -> Sequence[Sequence[Row]]:
        """For each pair, rows of the stations table, in the worst windows that hold a part of that transmitter.

        Pairs past a limit of effort get no rows.
        """


def add_details(pairs: list[Row], stations: list[Row], options: Mapping[str, Any], details: Details) -> None:
    """Add each `beam`, the `profile` of the first pairs, and the `spectrum` of the bars in the band charts."""
    beams, station_beams = details.beams([pair["row"] for pair in pairs if pair["on_map"]]), details.station_beams()
    for pair in pairs:
        if pair["row"] in beams:
            pair["beam"] = beams[pair["row"]]
    for station in stations:
        station["beam"] = station_beams.get(station["station_id"])
    if options["terrain"]:
        profiles = ((pair, details.profile(pair)) for pair in pairs if _over_terrain(pair))
        for pair, profile in islice((entry for entry in profiles if entry[1]), MOST_PROFILES):
            pair["profile"] = profile
    if options.get("unwanted_emissions"):
        bars = [bar for station in stations for receiver in station["receivers"] for bar in receiver["bars"]]
        bars = [bar for bar in bars if not {"harmonic", "unwanted-emission"} & _words(bar)]
        spectra = details.spectra([bar["row"] for bar in bars])
        for bar in bars:
            bar["spectrum"] = spectra.get(bar["row"])


def add_own_sums(pairs: list[Row], sums: Mapping[tuple[str, str], list[Row]], details: Details | None) -> None:
    """Give `own_sum` to each finding that is named only for a sum: the worst window on its own frequencies.

    The station's worst window may be elsewhere in the band, where other interferers cause the excess.
    """
    elsewhere = [pair for pair in pairs if not _quote(pair, sums.get((pair["station_id"], pair["rule_id"]), []))]
    if details:
        for pair, own in zip(elsewhere, details.own_sums(elsewhere), strict=True):
            _quote(pair, own)


def _quote(pair: Row, sums: Sequence[Row]) -> bool:
    """False if one of the pair's findings needs a sum, and none of these is on its frequencies."""
    complete = True
    for finding in pair["findings"] if pair["station_id"] is not None else ():
        if finding["verdict"] in ("contributes", "study") and finding.get("margin_db", -1) >= 0:
            for entry in sums:
                if entry["criterion"] == finding["criterion"] and _overlaps(entry["window_mhz"], finding):
                    finding["own_sum"] = {key: entry[key] for key in ("window_mhz", "margin_db")}
            complete &= "own_sum" in finding
    return complete


def _overlaps(window_mhz: float | None, finding: Row) -> bool:
    half_mhz = finding["reference_bandwidth_khz"] / 2e3 - 1e-7  # frequencies are rounded to 0.1 Hz
    low_mhz, high_mhz = finding["overlap_low_mhz"] - half_mhz, finding["overlap_high_mhz"] + half_mhz
    return window_mhz is not None and bool(low_mhz < window_mhz < high_mhz)


def _over_terrain(pair: Row) -> bool:
    worst = pair["findings"][0]
    flat = {"no-terrain", "missing-tile", "co-sited"} & _words(worst)
    return pair["station_id"] is not None and "model" in worst and not flat


def _words(finding: Row) -> set[str]:
    return {*(finding.get("assumptions") or "").split(";")}
