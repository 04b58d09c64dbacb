"""Elementary functions as plain arithmetic. A loop that calls the C library's cannot use vector instructions."""

import math

import numpy as np

from checker.radio.jit import inlined

_ROUNDING = 1.5 * 2.0**52  # adding it rounds a number to a whole one, which then stands in the lowest bits
_WIDEST = 700.0
_LN_2 = math.log(2)


@inlined
def exp(x: float) -> float:
    """To 11 digits. `x` is held within ±700, and NaN stays NaN."""
    held = -_WIDEST if x < -_WIDEST else x
    held = _WIDEST if held > _WIDEST else held
    rounded = held * (1 / _LN_2) + _ROUNDING
    r = held - (rounded - _ROUNDING) * _LN_2
    s = r * r
    even = 1 + s * (1 / 2 + s * (1 / 24 + s * (1 / 720 + s * (1 / 40320))))
    odd = 1 + s * (1 / 6 + s * (1 / 120 + s * (1 / 5040 + s * (1 / 362880))))
    power_of_two = np.int64((np.float64(rounded).view(np.int64) + 1023) << 52).view(np.float64)
    return float((even + r * odd) * power_of_two)


@inlined
def log1p(x: float) -> float:
    """ln(1 + x) for x from 0 to 1, to 10 digits. It is 2 artanh z."""
    z = x / (2 + x)
    s = z * z
    q = s * s
    even = 1 + q * (1 / 5 + q * (1 / 9 + q * (1 / 13 + q * (1 / 17))))
    odd = 1 / 3 + q * (1 / 7 + q * (1 / 11 + q * (1 / 15 + q * (1 / 19))))
    return 2 * z * (even + s * odd)
