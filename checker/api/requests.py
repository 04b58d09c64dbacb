"""Answers candidates that another program has sent. They are values only: none is opened as a path or a URL."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import pyarrow as pa

from checker.api.answers import Answer
from checker.api.coordination import Register, one_row
from checker.api.reading import read
from checker.api.setup import Setup
from checker.engine.intake import Intake
from checker.errors import CheckerError
from checker.records.columns import PROBLEM
from checker.reports.text.budgets import worst_first
from checker.sources.assignments import InputInfo

MOST_FIELDS = 100
MOST_CHARACTERS = 1000  # in a field's name or value
_NAMES = ("assignment_id", "name", "licence", "licensee")
_AS_A_TABLE = re.compile(r"^Arrow table(, row 1)?: ")
_SURROGATE = re.compile("[\ud800-\udfff]")


@dataclass(frozen=True)
class Reply:
    answers: list[Answer]  # in the order of the candidates
    warnings: list[str]
    complete: bool  # False if something could not be assessed that is in no candidate's verdict


def reply(
    register: Register,
    candidates: Sequence[Mapping[str, Any]],
    *,
    remedies: bool,
    channels_mhz: Sequence[float] | None = None,
    doubts: Sequence[str] = (),
) -> Reply:
    """The candidates count against each other, as in `scan --existing`. One that cannot be read is `invalid`.

    `doubts` say why the register may be out of date or incomplete.
    """
    intake = register.setup.intake()
    info = InputInfo(
        "the request", "json", hashlib.sha256(json.dumps(candidates).encode()).hexdigest(), len(candidates)
    )
    for number, candidate in enumerate(candidates, 1):
        if unused := _take_in(register.setup, intake, candidate):
            info.warn([f"Candidate {number} has unknown fields, which were not used: {', '.join(unused)}."])
    result, kept = register.assess(intake, [("assignments", info)])
    result.summary["incomplete"].extend(doubts)
    result.summary["warnings"][:0] = doubts

    def rows_of(table: str) -> list[dict[str, Any]]:
        return [row for batch in result._output.batches(table) for row in batch.to_pylist()]

    findings = defaultdict(list)
    for finding in rows_of("findings"):
        findings[finding["row"]].append(finding)
    scan = cache(lambda: (register.setup, pa.concat_tables([kept, register.existing])))
    answers = [
        Answer(
            row=row | {"reason": _in_the_requests_terms(row["reason"])},
            findings=worst_first(findings[row["row"]]),
            summary=result.summary,
            scan=scan,
            channels_mhz=channels_mhz,
            with_remedies=remedies,
            own_sums=rows_of("stations") if len(candidates) == 1 else None,
            given={name: cell for name, cell in candidate.items() if cell != "" and not _fault(name, cell)},
        )
        for row, candidate in zip(rows_of("assignments"), candidates, strict=True)
    ]
    return Reply(answers, list(result.summary["warnings"]), not result.summary["incomplete"])


def _take_in(setup: Setup, intake: Intake, candidate: Mapping[str, Any]) -> list[str]:
    """Add one row to the intake, and return the fields that were not used.

    Each candidate is read as a table of its own, so that its faults cannot change how another is read.
    """
    faults = filter(None, (_fault(name, cell) for name, cell in candidate.items()))
    fault = f"it has more than {MOST_FIELDS} fields" if len(candidate) > MOST_FIELDS else next(faults, None)
    if fault is None:
        try:
            cells = {name: cell for name, cell in candidate.items() if cell is not None}
            cells = cells or {"assignment_id": None}
            ((_, info),) = read(setup, intake, one_row(cells), "assignments", plain=True)
            return info.unused_columns
        except CheckerError as error:
            fault = str(error).partition("\n")[0].removesuffix(".")
    names = {name: None if _fault(name, cell := candidate.get(name)) else cell for name in _NAMES}
    read(setup, intake, one_row(names | {"frequency_mhz": None, PROBLEM: fault}), "assignments", plain=True)
    return []


def _fault(name: str, cell: Any) -> str | None:
    if len(name) > MOST_CHARACTERS or _SURROGATE.search(name):
        return "a field's name is too long, or is not valid Unicode"
    if isinstance(cell, bool | list | dict):
        return f"{name} must be a number, a string or null"
    if isinstance(cell, str) and len(cell) > MOST_CHARACTERS:
        return f"{name} is longer than {MOST_CHARACTERS:,} characters"
    return f"{name} is not valid Unicode" if isinstance(cell, str) and _SURROGATE.search(cell) else None


def _in_the_requests_terms(reason: str) -> str:
    return _AS_A_TABLE.sub("", reason).replace("there is no column for", "there is no value for")
