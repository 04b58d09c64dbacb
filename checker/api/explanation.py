"""The work of `explain`: finds assignments in a stored scan, and writes the letter about them."""

import os
import uuid
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from checker.api import replay
from checker.api.answers import Answer, Row
from checker.errors import CheckerError, refuse_url
from checker.hookspecs import ScanOutput
from checker.listing import first_few
from checker.output.stored import read_output
from checker.records.arrays import from_integers, scalar
from checker.reports.letter import Letters
from checker.reports.text.budgets import worst_first

_KEYS = ("assignment_id", "name", "licence")
_SUGGESTIONS = 5


def answers(
    folder: Path,
    wanted: str,
    *,
    row: int | None = None,
    terrain: Path | None = None,
    channels_mhz: Sequence[float] | None = None,
) -> list[Answer]:
    """One for each row with this id or, if there is none, with this name or licence."""
    output = read_output(folder)
    rows = _matching(output, wanted, folder)
    if row is not None and not (rows := [each for each in rows if each["row"] == row]):
        raise CheckerError(f"Row {row} of the scan in {folder} is not {wanted!r}.")
    numbers, findings = from_integers([each["row"] for each in rows]), defaultdict(list)
    for batch in output.batches("findings"):
        for finding in batch.filter(pc.is_in(batch["row"], numbers)).to_pylist():
            findings[finding["row"]].append(finding)
    scan = cache(lambda: replay.read(folder, terrain))
    return [
        Answer(
            row=each,
            findings=worst_first(findings[each["row"]]),
            summary=output.summary,
            scan=scan,
            channels_mhz=channels_mhz,
        )
        for each in rows
    ]


def letter(about: Sequence[Answer], letters: Letters) -> str:
    return letters.render([answer.as_case() for answer in about], about[0].summary)


def licensees(about: Sequence[Answer]) -> int:
    """How many there are. A letter goes to only one."""
    return len({(answer.row["licensee"] or "").casefold() for answer in about} - {""})


def check_letter(path: Path, about: Sequence[Answer], folder: Path, inputs: Sequence[Path | None]) -> None:
    """Stop before the slow work if the letter could not be written. `inputs` are files that it must not replace."""
    refuse_url(path, "--letter")
    if (count := licensees(about)) > 1:
        rows = first_few([answer.row["row"] for answer in about])
        raise CheckerError(f"These rows belong to {count} licensees: {rows}. Choose one for the letter with --row.")
    if path.is_dir() or not path.parent.is_dir():
        raise CheckerError(f"--letter {path} must name a file in a folder that exists.")
    kept = [*(folder / name for name in about[0].summary["files"]), *filter(None, inputs)]
    if path.exists() and (path.suffix.lower() not in (".html", ".htm") or path.resolve() in map(Path.resolve, kept)):
        raise CheckerError(f"--letter {path} would replace a file that is not a letter. Choose another name.")


def write_letter(path: Path, page: str) -> None:
    """An earlier letter stays whole if this one cannot be written."""
    partial = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        partial.write_bytes(page.encode(errors="replace"))
        os.replace(partial, path)
    except OSError as error:
        partial.unlink(missing_ok=True)
        raise CheckerError(f"Cannot write {path}: {error.strerror}.") from error


def _matching(output: ScanOutput, wanted: str, folder: Path) -> list[Row]:
    """An exact id comes first. Otherwise letter case does not matter."""
    wanted = wanted.encode(errors="replace").decode()
    exact, others, similar = [], [], dict[str, None]()
    for batch in output.batches("assignments"):
        exact += batch.filter(pc.equal(batch["assignment_id"], scalar(wanted))).to_pylist()
        if not exact:
            others += batch.filter(_any_key_is(batch, wanted.strip())).to_pylist()
        for key in _KEYS if not (exact or others) and len(similar) < _SUGGESTIONS else ():
            cells = batch[key].filter(pc.match_substring(batch[key], wanted.strip(), ignore_case=True))
            similar |= dict.fromkeys(cells.unique()[:_SUGGESTIONS].to_pylist())
    if not (exact or others):
        hint = f" Similar ones: {', '.join(map(repr, list(similar)[:_SUGGESTIONS]))}." if similar else ""
        raise CheckerError(f"No row of the scan in {folder} has the assignment_id, name or licence {wanted!r}.{hint}")
    return exact or others


def _any_key_is(batch: pa.RecordBatch, text: str) -> pa.Array:
    first, second, third = (pc.equal(pc.utf8_lower(batch[key]), pc.utf8_lower(scalar(text))) for key in _KEYS)
    return pc.or_kleene(pc.or_kleene(first, second), third)
