import numpy as np
import pytest

from checker.engine.sums.faint import faint


@pytest.mark.parametrize("seed", range(20))
def test_in_every_window_the_faint_stay_30_db_below_the_limit(seed):
    rng = np.random.default_rng(seed)
    low_hz = rng.choice(rng.uniform(0, 1e6, rng.integers(1, 500)), 1500)
    high_hz, window_hz = low_hz + rng.choice([1, 1e3, 10 ** rng.uniform(3, 6)], 1500), 10 ** rng.uniform(2, 5.5)
    excess_db = rng.uniform(-80, 200 * (seed % 2), 1500).round(seed % 3 - 1)  # many are equal
    left_out = faint(excess_db, low_hz, high_hz, window_hz)
    starts_hz = np.append(high_hz, low_hz - window_hz)[:, None]
    touched = (low_hz <= starts_hz + window_hz) & (high_hz >= starts_hz)
    assert (touched @ (left_out * 10 ** (excess_db / 10))).max() <= 1e-3
    assert excess_db[left_out].max() < excess_db[~left_out].min()
