"""Rules as JSON data, for `rules --json` and the summary."""

from dataclasses import asdict
from typing import Any

from checker.criteria.derivation import equivalent_pfd
from checker.criteria.model import INTERFERENCE, Criterion, Rule, StationlessRule
from checker.criteria.schema import common_keys


def described(rule: Rule, gain_dbi: float | None = None) -> dict[str, Any]:
    """A rule as JSON data. The gain, by default the rule's own, gives the equivalent pfd."""
    gain_dbi = rule.gain_dbi if gain_dbi is None else gain_dbi
    fields = asdict(rule)
    return {
        "rule_id": fields.pop("id"),
        "kind": INTERFERENCE,
        **fields,
        "excluded_services": sorted(rule.excluded_services),
        "criteria": [_described(item, equivalent_pfd(rule, item, gain_dbi)) for item in rule.criteria],
    }


def _described(criterion: Criterion, pfd: float | None) -> dict[str, Any]:
    fields = asdict(criterion)
    return {
        "criterion": fields.pop("name"),
        **fields,
        "points": [
            {"percent": point.percent, "limit_db": point.level and round(point.level, 2)} for point in criterion.points
        ],
        "interferers": sorted(criterion.interferers),
        "meant_for_services": sorted(criterion.meant_for_services),
        "equivalent_pfd_dbw_m2": pfd,
    }


def described_stationless(rule: StationlessRule) -> dict[str, Any]:
    """`settings` holds the keys that the rule's kind adds to a criterion."""
    criteria = [
        {
            "criterion": criterion.name,
            "source": criterion.source,
            "interferers": sorted(criterion.interferers),
            "if_exceeded": criterion.if_exceeded,
            "meant_for_services": sorted(criterion.meant_for_services),
            "note": criterion.note,
            "settings": {key: value for key, value in criterion.entry.items() if key not in common_keys()},
        }
        for criterion in rule.criteria
    ]
    copied = ("kind", "title", "source", "band_low_mhz", "band_high_mhz", "note", "file")
    return {"rule_id": rule.id, **{name: getattr(rule, name) for name in copied}, "criteria": criteria}
