"""The text of `rules list`, which helps a user to choose a station type."""

from checker.criteria.loader import RuleSet
from checker.criteria.model import AnyRule, Rule
from checker.reports.text.layout import bandwidth, columns, counted
from checker.reports.text.rule_text import band

_ANTENNAS = {"omni": "omni", "fixed": "fixed", "flight": "follows a sonde", "leo": "tracking"}


def list_lines(loaded: RuleSet) -> list[str]:
    rules = [*loaded.rules, *loaded.stationless, *loaded.disabled]
    at_stations = [rule for rule in rules if isinstance(rule, Rule) and rule.station_type]
    others = [rule for rule in rules if not (isinstance(rule, Rule) and rule.station_type)]

    def name(rule: AnyRule) -> str:
        return f"{rule.id} (off)" if rule in loaded.disabled else rule.id

    types = [
        (rule.station_type, band(rule), _antenna(rule), _level(rule), name(rule), rule.title) for rule in at_stations
    ]
    limits = [
        (name(rule), getattr(rule, "kind", "interference"), band(rule), rule.source, rule.title) for rule in others
    ]
    return [
        "Rules that protect a station. Choose the station_type whose link and antenna are nearest to yours:",
        *columns([("station_type", "band", "antenna", "long-term limit", "rule", "receiver and link"), *types]),
        "",
        "Rules that need no station:",
        *columns([("rule", "kind", "band", "source", "subject"), *limits]),
        "",
        f"Emission masks: {', '.join(mask.id for mask in loaded.masks.values()) or 'none'}.",
        "`rules show ID` gives every limit of a rule, with its source. `scan --enable ID` turns on a rule that is off.",
        f"{counted(len(rules), 'rule')}.",
        *(f"{new} replaces {old}." for old, new in loaded.replaced.items()),
    ]


def _antenna(rule: Rule) -> str:
    return _ANTENNAS[rule.pointing] + ("" if rule.gain_dbi is None else f", {rule.gain_dbi:g} dBi")


def _level(rule: Rule) -> str:
    """The long-term limit, which has the highest percentage; else the rule's first."""
    criterion = max(rule.criteria, key=lambda each: each.points[0].percent or 0)
    point = criterion.points[0]
    if point.level is None:
        return "the station's own"
    percent = f", {point.percent:g} %" if point.percent else ""
    return f"{round(point.level, 2):g} {criterion.unit} in {bandwidth(criterion.reference_bandwidth_khz)}{percent}"
