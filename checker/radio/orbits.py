"""Orbits, reduced to what the statistics need."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Elements:
    """Mean elements for SGP4, as a TLE or an OMM gives them."""

    mean_motion_rev_day: float
    eccentricity: float
    inclination_deg: float
    node_deg: float
    perigee_argument_deg: float
    mean_anomaly_deg: float
    epoch_jd: float
    bstar: float
