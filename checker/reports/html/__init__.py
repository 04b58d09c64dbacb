"""report.html: one file that works offline. The answer is plain HTML; a script draws the map, charts and findings."""

import json
from base64 import b64encode
from hashlib import sha256
from pathlib import Path

from checker.engine.options import CURVE_PERCENTS
from checker.hookspecs import ScanOutput
from checker.reports.html.content import gather
from checker.reports.html.details import Details
from checker.reports.html.events import events_by_station
from checker.reports.html.interferers import worst_groups
from checker.reports.html.limits import limits
from checker.reports.html.outlines import outlines
from checker.reports.html.template import page_file, page_template
from checker.reports.text import wording
from checker.reports.text.assumptions import explained
from checker.reports.text.unanswered import unanswered
from checker.workflow.status import NAMED, incomplete_because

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
    script = "\n".join(['"use strict";', *(page_file(f"{name}.js") for name in _SCRIPTS)])
    page = page_template().render(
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
        style=page_file("report.css"),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        data=json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c"),
    )
    (folder / "report.html").write_bytes(page.encode(errors="replace"))
