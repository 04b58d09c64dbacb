"""Radio-climatic zones, and how often they give anomalous propagation (§3.2.1, step 3)."""

import math

from checker.arrays import Floats, Integers
from checker.radio.jit import kernel
from checker.radio.propagation.p452.path import Record

COASTAL, INLAND, SEA = 1, 2, 3  # Table 2: A1, A2 and B
NO_COAST_KM = 500.0
LN_10 = math.log(10)


@kernel
def summarise_zones(distance_km: Floats, zone: Integers, found: Record) -> None:
    """Fill a ZONES record from the zone at each point, transmitter first. A zone changes midway between points."""
    last = len(zone) - 1
    sea_km = land_km = inland_km = longest_land_km = longest_inland_km = start_km = 0.0
    found.tx_coast_km = found.rx_coast_km = NO_COAST_KM
    for i in range(last + 1):
        if i < last and zone[i + 1] == zone[i]:
            continue
        end_km = (distance_km[i] + distance_km[min(i + 1, last)]) / 2
        if zone[i] == SEA:
            if sea_km == 0:
                found.tx_coast_km = start_km
            found.rx_coast_km = distance_km[last] - end_km
            sea_km += end_km - start_km
        land_km = 0.0 if zone[i] == SEA else land_km + end_km - start_km
        inland_km = end_km - start_km if zone[i] == INLAND else 0.0
        longest_land_km, longest_inland_km = max(longest_land_km, land_km), max(longest_inland_km, inland_km)
        start_km = end_km
    found.sea_fraction = sea_km / distance_km[last]  # (7)
    found.land_km, found.inland_km = longest_land_km, longest_inland_km


@kernel
def inland_factor(inland_km: float) -> float:
    """τ of (3a)."""
    return 1.0 if inland_km > 120 else 1 - math.exp(-4.12e-4 * inland_km**2.41)  # exactly 1 in floats by then


@kernel
def log_beta0(latitude_deg: float, land_km: float, tau: float) -> float:
    """log10 of β0 in %: (2) to (4)."""
    log_mu1 = -(0.496 + 0.354 * tau)
    if land_km < 300:  # beyond, the first term of (3) is lost in rounding
        log_mu1 = min(
            0.2 * math.log10(math.exp(-LN_10 * land_km / (16 - 6.6 * tau)) + math.exp(5 * LN_10 * log_mu1)), 0.0
        )
    if abs(latitude_deg) > 70:
        return math.log10(4.17) + 1.3 * log_mu1
    return 1.67 - 0.015 * abs(latitude_deg) + (0.065 + 0.0176 * abs(latitude_deg)) * log_mu1
