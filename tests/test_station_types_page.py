"""The manual's tables of station types must agree with the built-in rules."""

import re
from pathlib import Path

from checker.criteria.loader import load_rules
from checker.plugins import Plugins

PAGE = (Path(__file__).parents[1] / "docs/stations.md").read_text(encoding="utf-8").replace("−", "-")
ROW = re.compile(r"^\| `([\w-]+)` \| ([\d.]+)–([\d.]+) \| .+ \| (.+) \| (.+) \| (.+) \|$", re.MULTILINE)


def test_bands_gains_and_limits():
    shown = {name: [None if cell == "give it" else float(cell) for cell in cells] for name, *cells in ROW.findall(PAGE)}
    assert shown == {
        rule.station_type: [
            *(rule.band_low_mhz, rule.band_high_mhz, rule.gain_dbi),
            *(criterion.points[0].level, criterion.reference_bandwidth_khz),
        ]
        for rule in load_rules(Plugins().rule_paths).rules
        for criterion in rule.criteria
        if criterion.name in ("long-term", "long-term-terrestrial")
    }
