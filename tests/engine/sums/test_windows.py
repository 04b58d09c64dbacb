"""The search for the worst window, with an invented sum, against trying every window."""

import numpy as np
import pytest

from checker.engine.sums import windows
from checker.engine.sums.pieces import COUNTED, OUT, SOUGHT, Pieces, shares
from checker.engine.sums.windows import Band, WindowSearch

WIDTH_HZ = 100.0


class WorstOfThree:
    """Each source has a gain under each of three pointings."""

    error_db, has_satellites, slow = 0.0, False, False

    def __init__(self, power):
        self.power, self.ceiling, self.calls = power, power.max(axis=1), 0

    def worst(self, member, share):
        self.calls += 1
        return 10 * np.log10((share @ self.power[member]).max()), 0


def scene(seed, size, spread_db):
    """The sum, the band, and each source's share (columns) of every window (rows)."""
    rng = np.random.default_rng(seed)
    low_hz, width_hz = np.sort(rng.uniform(0, 5000, size)).round(), rng.choice([1.0, 30, 100, 700], size)
    high_hz, top, zero = low_hz + width_hz, np.minimum(WIDTH_HZ / width_hz, 1), np.zeros(size)
    flat = np.full(size, -1), zero, zero, np.maximum.accumulate(high_hz), top, np.zeros((2, 0)), np.zeros(1, int), zero
    pieces = Pieces(2 * np.arange(size), low_hz, high_hz, 1 / width_hz, top, *flat, False, np.zeros(2 * size))
    starts_hz = np.unique([low_hz, high_hz, low_hz - WIDTH_HZ, high_hz - WIDTH_HZ])
    held_hz = np.minimum(high_hz, starts_hz[:, None] + WIDTH_HZ) - np.maximum(low_hz, starts_hz[:, None])
    power = 10 ** (rng.normal(0, spread_db, (size, 1)) / 10) * rng.uniform(0.05, 1, (size, 3))
    return WorstOfThree(power), Band(pieces, starts_hz, WIDTH_HZ), held_hz.clip(0) / width_hz


def excesses_db(total, every, present=1):
    return 10 * np.log10((every * present @ total.power).max(axis=1) + 1e-30)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(("size", "spread_db"), [(1, 0), (40, 0), (40, 10), (1500, 0), (1500, 10)])
def test_the_bound_is_never_below_any_window_and_is_close_to_the_worst(seed, size, spread_db):
    total, band, every = scene(seed, size, spread_db)
    found, true_db = WindowSearch(total, band, np.full(2 * size, SOUGHT, np.int8)).worst(), excesses_db(total, every)
    tolerance_db = windows.CROWDED_TOLERANCE_DB if found.crowded else windows.TOLERANCE_DB
    assert true_db.max() - 1e-9 <= found.bound_db <= true_db.max() + tolerance_db
    assert found.excess_db == pytest.approx(true_db[np.searchsorted(band.starts_hz, found.start_hz)])
    assert size < 1000 or total.calls < len(band.starts_hz) / 5


@pytest.mark.parametrize("offset_db", [-0.004, 0.004])
def test_the_sign_is_exact_however_close_the_limit_is(offset_db):
    total, band, every = scene(1, 1500, 0)
    total = WorstOfThree(total.power * 10 ** ((offset_db - excesses_db(total, every).max()) / 10))
    found = WindowSearch(total, band, np.full(3000, SOUGHT, np.int8)).worst()
    assert (found.bound_db > 0) == (found.excess_db > 0) == (offset_db > 0)


@pytest.mark.parametrize("size", [40, 600])
def test_the_search_follows_sources_that_are_set_aside(size):
    total, band, every = scene(2, size, 4)
    search, line_db = WindowSearch(total, band, np.full(2 * size, SOUGHT, np.int8)), excesses_db(total, every).max() - 5
    while found := search.next_to_clear(line_db):
        present = search.standing[::2] != OUT
        assert found.crowded or found.excess_db > excesses_db(total, every, present).max() - windows.TOLERANCE_DB
        held = every[np.searchsorted(band.starts_hz, found.start_hz)] * present
        search.set_aside(2 * np.argmax(held * total.ceiling))
    assert line_db - 1.5 < excesses_db(total, every, search.standing[::2] != OUT).max() <= line_db


def test_only_windows_that_hold_a_sought_source_count():
    total, band, every = scene(3, 40, 10)
    standing = np.full(80, COUNTED, np.int8)
    standing[2 * 7] = SOUGHT
    found = WindowSearch(total, band, standing).worst()
    assert found.bound_db == pytest.approx(excesses_db(total, every)[every[:, 7] > 0].max(), abs=windows.TOLERANCE_DB)
    assert found.bound_db < excesses_db(total, every).max() - 1


def test_a_runs_shares_enclose_those_of_each_of_its_windows():
    _, band, every = scene(4, 60, 0)
    for first, last in np.sort(np.random.default_rng(0).integers(len(band.starts_hz), size=(40, 2))):
        run = band.pieces, np.full(120, SOUGHT, np.int8), band.starts_hz[first], band.starts_hz[last], WIDTH_HZ
        least, most = (np.bincount(*shares(*run, least, False), minlength=60) for least in (True, False))
        assert np.allclose(least, every[first : last + 1].min(axis=0))
        assert (most >= every[first : last + 1].max(axis=0) - 1e-12).all()
