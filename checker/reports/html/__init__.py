"""report.html: one file that works offline. The answer is plain HTML; a script draws the map, charts and findings."""

import json
from base64 import b64encode
from hashlib import sha256
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined

from checker.engine.results.tables import CURVE_PERCENTS
from checker.hookspecs import ScanOutput
from checker.reports.html.content import gather
from checker.reports.html.details import Details
from checker.reports.html.events import events_by_station
from checker.reports.html.interferers import worst_groups
from checker.reports.html.limits import limits
from checker.reports.html.outlines import outlines
from checker.reports.text import wording
from checker.reports.text.assumptions import explained
from checker.reports.text.layout import bandwidth, counted
from checker.reports.text.unanswered import unanswered
from checker.workflow.status import NAMED, incomplete_because

_PAGE = Path(__file__).with_name("page")
_SCRIPTS = ("common", "charts", "band", "meaning", "detail", "findings", "stations", "events", "map")


def write(output: ScanOutput, folder: Path, details: Details | None = None) -> None:
    """Without `details` the report has no beams, skirts or terrain profiles."""
    summary, content = output.summary, gather(output, details)
    glossary = {word: explained(word) for word in summary["assumptions"]}
    data = {
        "pairs": content.pairs,
        "stations": content.stations,
        "glossary": glossary,
        "coordinating": bool(summary["options"]["existing"]),
        "curvePercents": CURVE_PERCENTS,
        "interpolated": wording.INTERPOLATED,
        "events": events_by_station(output),
        "map": outlines(content.places),
    }
    script = "\n".join(['"use strict";', *(_text(f"{name}.js") for name in _SCRIPTS)])
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters |= {"decibels": _decibels, "figure": _figure, "option": _option}
    environment.filters |= {"thousands": "{:,}".format, "counted": counted, "bandwidth": bandwidth}
    page = environment.from_string(_text("report.html.j2")).render(
        summary=summary,
        content=content,
        wording=wording,
        named=NAMED,
        incomplete=incomplete_because(summary),
        unanswered=unanswered(output),
        interferers=worst_groups(output),
        events=data["events"],
        glossary=glossary,
        limits=limits(summary, content.receivers_in_use),
        has_map=data["map"] is not None,
        style=_text("report.css"),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c"),
    )
    (folder / "report.html").write_bytes(page.encode(errors="replace"))


def _text(name: str) -> str:
    return (_PAGE / name).read_text(encoding="utf-8")


def _decibels(value: float | None) -> str:
    return "" if value is None else f"{value:+.1f}".replace("-", "−")


def _figure(value: float) -> str:
    return f"{value:g}".replace("-", "−")


def _option(value: Any) -> str:
    if isinstance(value, dict):
        value = [f"{key} = {item}" for key, item in value.items()]
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value)) or "none"
    return "none" if value is None else "yes" if value is True else "no" if value is False else str(value)
