"""ITU-R P.528-5: basic transmission loss between terminals over a smooth Earth, up to 20 km high.

Equation, step and section numbers in this package are those of its Annex 2.
"""

from checker.radio.propagation.p528.constants import (
    FREQUENCY_RANGE_MHZ,
    HEIGHT_RANGE_M,
    LONGEST_PATH_KM,
    PERCENT_RANGE,
)
from checker.radio.propagation.p528.path import predict
from checker.radio.propagation.p528.variability import Distribution

__all__ = [
    "FREQUENCY_RANGE_MHZ",
    "HEIGHT_RANGE_M",
    "LONGEST_PATH_KM",
    "PERCENT_RANGE",
    "Distribution",
    "predict",
]
