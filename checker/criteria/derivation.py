"""The annexes' equations, for checking printed levels. A scan always applies the printed level."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from checker.criteria.model import Criterion, Rule
from checker.radio.constants import LIGHT_M_MHZ

_LEAST_TOLERANCE_DB = 0.1  # the inputs are printed to 0.1 dB too


@dataclass(frozen=True)
class Verification:
    rule_id: str
    criterion: str
    source: str
    unit: str
    printed_level: float | None
    derived_level: float | None
    difference_db: float | None  # printed less derived: negative where the printed level is the stricter
    agrees: bool | None  # within the level's rounding; None if there is nothing to derive it from
    printed_percent: float | None
    derived_percent: float | None
    oddity: str


def verify(rule: Rule) -> Iterator[Verification]:
    """Each printed criterion beside its derivation."""
    for criterion in rule.criteria:
        if criterion.name == "interpolated":
            continue
        point, inputs = criterion.points[0], criterion.derivation
        derived, difference, agrees = derived_level(criterion), None, None
        if derived is not None and point.level is not None:
            difference = round(point.level - derived, 2) + 0.0  # never -0.0
            agrees = abs(difference) <= max(inputs.get("rounding_db", 0) / 2, _LEAST_TOLERANCE_DB)
        yield Verification(
            rule_id=rule.id,
            criterion=criterion.name,
            source=criterion.source,
            unit=criterion.unit,
            printed_level=point.level,
            derived_level=None if derived is None else round(derived, 2),
            difference_db=difference,
            agrees=agrees,
            printed_percent=point.percent,
            derived_percent=inputs["total_percent"] * inputs["time_share"] if "total_percent" in inputs else None,
            oddity=criterion.oddity,
        )


def derived_level(criterion: Criterion) -> float | None:
    inputs = criterion.derivation
    if not inputs:
        return None
    if "noise_dbw_hz" in inputs:
        noise_dbw = inputs["noise_dbw_hz"] + 10 * math.log10(criterion.reference_bandwidth_khz * 1e3)
        level = noise_dbw + _interference_to_noise_db(inputs)
    else:  # SA.1164-4 Annex 2 §2.2
        level = inputs["aggregate_dbw"] + 10 * math.log10(inputs["power_share"] / inputs["sources"])
    return level - _aperture_db(inputs["gain_dbi"], inputs["frequency_mhz"]) if "gain_dbi" in inputs else level


def equivalent_pfd(rule: Rule, criterion: Criterion, gain_dbi: float | None) -> float | None:
    """The level as dB(W/m²) at the band's centre, where the rule allows that (SA.1164-4 Notes 2 and 4)."""
    level, below_dbi = criterion.points[0].level, rule.equivalent_pfd_below_dbi
    if level is None or gain_dbi is None or below_dbi is None or not gain_dbi < below_dbi:
        return None
    if criterion.quantity != "power" or len(criterion.points) > 1 or rule.pointing not in ("omni", "fixed"):
        return None
    return round(level - _aperture_db(gain_dbi, (rule.band_low_mhz + rule.band_high_mhz) / 2), 2)


def _interference_to_noise_db(inputs: Mapping[str, float]) -> float:
    """The interference that takes the part q of a link's margin: RS.1263-1 equations 1 to 3, SA.1026-4 Annex 1."""
    taken_db = inputs.get("q", 1) * max(inputs["link_margin_db"], inputs.get("min_margin_db", -math.inf))
    return max(10 * math.log10(10 ** (taken_db / 10) - 1), inputs.get("min_i_over_n_db", -math.inf))


def _aperture_db(gain_dbi: float, frequency_mhz: float) -> float:
    """10 log10(Gλ²/4π), in dB(m²)."""
    return gain_dbi + 10 * math.log10((LIGHT_M_MHZ / frequency_mhz) ** 2 / (4 * math.pi))
