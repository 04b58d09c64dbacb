"""Candidates beside an invented register, against trying every window with and without them."""

import numpy as np
import pytest

from tests.evidence.compare import placed, station
from tests.evidence.model import RULES, db
from tests.evidence.plain_sums import PlainSum
from tests.scans import SONDE, ground, scan, table, verdicts


def register(rng, site, size):
    """Wide channels of very unequal strength, and last a candidate that spans them."""
    rule = RULES[site["station_type"]]
    low, window = rule.band_mhz[0], rule.window_mhz
    rows = [
        placed(site, rng.choice([rng.uniform(0, 360), 40]), rng.uniform(4, 30), assignment_id="A", height_m=30.0)
        | {"frequency_mhz": low + window * rng.uniform(2, 3.2), "bandwidth_khz": 1000 * window * rng.choice([1, 2.5])}
        | {"eirp_dbw": rng.normal(0, 6), "gain_dbi": 0.0}
        for _ in range(size)
    ]
    rows[0] |= {"frequency_mhz": low + 2.2 * window, "bandwidth_khz": 4400 * window, "eirp_dbw": 12.0}
    rows[-1] |= {"frequency_mhz": low + 2.6 * window, "bandwidth_khz": 1500 * window, "eirp_dbw": rng.uniform(-18, 6)}
    if rng.random() < 0.6:  # beside the widest source
        rows[-1] |= {name: rows[0][name] for name in ("latitude_deg", "longitude_deg")}
    return rows


def true_rises_db(plain, raised_db):
    """The greatest rise that counts, with the limits 0.15 dB higher and lower. It is infinite where a sum is broken."""
    old, found = np.arange(len(plain.watts)) < len(plain.watts) - 1, {-0.15: 0.0, 0.15: 0.0}
    after, before = (plain.window_margins_db(present) for present in (True, old))
    pairs = [(after[name] - raised_db, before[name] - raised_db, False) for name in after]
    for criterion in plain.rule.criteria if plain.pointing == "flight" else ():
        ((percent, limit_db),) = criterion.points
        axes, watts = plain.axes(5, percent), plain.watts[:, list(plain.percents).index(percent)]
        each_db = (limit_db - raised_db - db(plain.under_each_axis(axes, watts * present)) for present in (1, old))
        pairs.append((*each_db, True))
    for with_db, without_db, by_axis in pairs:
        for slack_db in found:
            over = (with_db < slack_db) & (plain.shares[:, -1] > 0)
            broken = not by_axis and (without_db[over] >= slack_db).any()
            found[slack_db] = max(found[slack_db], np.inf if broken else (without_db - with_db)[over].max(initial=0))
    return found.values()


@pytest.mark.parametrize(("kind", "scenes"), [("radiosonde-omni", 40), ("radiosonde-rdf", 25), ("leo-1700-direct", 12)])
def test_a_candidate_is_named_exactly_when_it_raises_a_sum_that_exceeds(kind, scenes):
    site, seen = station(kind, height_m=10.0), []
    for seed in range(scenes):
        rng = np.random.default_rng(seed)
        rows = register(rng, site, 6 if "leo" in kind else 25)
        plain = PlainSum(site, rows)
        raised_db = min(plain.margins_db().values()) + rng.uniform(0, 12)
        named = {bool(rise_db > limit_db) for rise_db in true_rises_db(plain, raised_db) for limit_db in (0.07, 0.13)}
        if len(named) == 1:  # the scene is not too close to call
            rows = [row | {"eirp_dbw": row["eirp_dbw"] + raised_db} for row in rows]
            assert (verdicts(scan(rows[-1:], [site], existing=table(rows[:-1]))) != ["pass"]) == min(named), seed
            seen += named
    assert set(seen) == {True, False}


@pytest.mark.parametrize("neighbour_mhz", [401.1, 402.3, 403.7, 404.9])
def test_a_violator_in_another_window_does_not_hide_a_candidates_own(neighbour_mhz):
    allowed_dbw = scan([ground()], [SONDE]).assignments.max_eirp_dbw[0]
    faint = [ground(frequency_mhz=mhz, eirp_dbw=allowed_dbw - 40) for mhz in np.linspace(400.3, 405.9, 60).round(3)]
    loud = [ground(frequency_mhz=405.7, eirp_dbw=allowed_dbw + 30)]
    candidate = ground(frequency_mhz=403.1, bandwidth_khz=5700, eirp_dbw=allowed_dbw + db(19) - 1.5)
    for below_db, verdict in ((1.5, "contributes"), (12, "pass")):
        neighbour = ground(frequency_mhz=neighbour_mhz, eirp_dbw=allowed_dbw - below_db)
        narrower = candidate | {"frequency_mhz": 402.9, "bandwidth_khz": 4700, "eirp_dbw": candidate["eirp_dbw"] - 0.84}
        assert verdicts(scan([narrower], [SONDE], existing=table([*faint, *loud, neighbour]))) == [verdict]
