"""Reads registers into a scan's intake."""

import math
from typing import Any, Literal

from checker.api.options import several
from checker.api.setup import Setup
from checker.engine.intake import Intake
from checker.errors import CheckerError
from checker.records.defaults import Default
from checker.records.doubts import Bands
from checker.reports.text.layout import counted
from checker.sources.assignments import AssignmentSource, InputInfo
from checker.sources.defaults import DefaultsFile, read_defaults
from checker.sources.formats.pages import PartOfList, are_all_pages


def read(
    setup: Setup, intake: Intake, sources: Any, role: Literal["assignments", "existing"], *, plain: bool = False
) -> list[tuple[str, InputInfo]]:
    """Take in rows. The options `format`, `mapping` and `query` describe the sources, unless these are `plain`."""
    given, infos, rows = setup.given, [], 0
    layout: dict[str, Any] = {} if plain else {key: given[key] for key in ("format", "mapping", "query")}
    shared: dict[str, Any] = {"assume": given["assume"], "defaults": _defaults(setup), "protected": _bands(setup)}
    pages: dict[str, PartOfList] = {}  # by checksum, so that a page that is given twice counts once
    for each in several(sources):
        source = AssignmentSource(each, readers=setup.plugins.readers, **shared, **layout)
        unplaced = intake.unplaced
        try:
            for batch in source:
                intake.add(batch, existing=role == "existing")
                rows += batch.num_rows
                if progress := given["progress"]:
                    progress("Rows read", rows, None)
        except PartOfList as page:
            pages[source.info.sha256] = page
        if role == "existing" and not source.info.rows:
            raise CheckerError(f"--existing {source.info.name} has no rows, so the sums would lack every source.")
        if intake.unplaced > unplaced:
            lost = counted(intake.unplaced - unplaced, "row")
            source.info.warn([f"The sums lack {lost} of {source.info.name} with no usable frequency."])
        infos.append(source.info)
    if not are_all_pages(list(pages.values()), sum(info.format == "json" for info in infos)):
        first = next(info for info in infos if info.sha256 in pages)
        first.incomplete = True
        first.warn([f"{first.name} is one page of a list that states no total, so other pages may be missing."])
    return [(role, info) for info in infos]


def _defaults(setup: Setup) -> list[Default]:
    """The lines of `--defaults`. The file is read once, and is then kept among the setup's inputs."""
    if setup.given["defaults"] is None:
        return []
    file = next((info for _, info in setup.inputs if isinstance(info, DefaultsFile)), None)
    if not file:
        file = read_defaults(setup.given["defaults"])
        setup.inputs.append(("defaults", file))
    return file.lines


def _bands(setup: Setup) -> Bands:
    """The frequencies at which a row could get a finding."""
    if setup.given["unwanted_emissions"]:
        return lambda: [(0, math.inf)]
    bands = [(rule.band_low_mhz, rule.band_high_mhz) for rule in setup.rules.rules]
    return lambda: bands + [(rule.band_low_mhz, rule.band_high_mhz) for rule in setup.rules.stationless]
