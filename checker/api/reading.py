"""Reads registers into a scan's intake."""

from typing import Any, Literal

from checker.api.options import several
from checker.api.setup import Setup
from checker.engine.inputs.intake import Intake
from checker.errors import CheckerError
from checker.reports.text.layout import counted
from checker.sources.assignments import AssignmentSource, InputInfo


def read(
    setup: Setup, intake: Intake, sources: Any, role: Literal["assignments", "existing"], *, plain: bool = False
) -> list[tuple[str, InputInfo]]:
    """Take in rows. The options `format`, `mapping` and `query` describe the sources, unless these are `plain`."""
    given, infos, rows = setup.given, [], 0
    layout: dict[str, Any] = {} if plain else {key: given[key] for key in ("format", "mapping", "query")}
    for each in several(sources):
        source = AssignmentSource(each, readers=setup.plugins.readers, assume=given["assume"], **layout)
        unplaced = intake.unplaced
        for batch in source:
            intake.add(batch, existing=role == "existing")
            rows += batch.num_rows
            if progress := given["progress"]:
                progress("Rows read", rows, None)
        if role == "existing" and not source.info.rows:
            raise CheckerError(f"--existing {source.info.name} has no rows, so the sums would lack every source.")
        if intake.unplaced > unplaced:
            lost = counted(intake.unplaced - unplaced, "row")
            source.info.warn([f"The sums lack {lost} of {source.info.name} with no usable frequency."])
        infos.append(source.info)
    return [(role, info) for info in infos]
