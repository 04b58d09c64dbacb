"""JUnit XML, for a CI dashboard: a test case for each assignment that a criterion applies to."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.sax.saxutils import quoteattr

import pyarrow as pa
import pyarrow.compute as pc

from checker.hookspecs import ScanOutput
from checker.output.stored import FORMAT_VERSION, whole_table
from checker.records.chunks import one_of
from checker.workflow.ranking import worst_first
from checker.workflow.status import NAMED, UNANSWERED, failing, failing_verdicts

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
Case = tuple[str, str | None, str]  # the name, the element inside (none for a pass), and its message


def write(output: ScanOutput, folder: Path) -> None:
    counts: Counter[str | None] = Counter()
    lines = []
    for name, outcome, message in _cases(output):
        counts[outcome] += 1
        inside = f"<{outcome} message={_attribute(message)}/>" if outcome else ""
        lines.append(f'<testcase classname="assignments" name={_attribute(name)}>{inside}</testcase>\n')
    totals = f'tests="{len(lines)}" failures="{counts["failure"]}" errors="{counts["error"]}"'
    with open(folder / "junit.xml", "w", encoding="utf-8", newline="\n") as file:
        file.write(f'<?xml version="1.0" encoding="UTF-8"?>\n<testsuites {totals}>\n')
        file.write(f'<testsuite name="spectrum-checker" {totals} skipped="{counts["skipped"]}">\n')
        file.write(f'<properties><property name="format_version" value="{FORMAT_VERSION}"/></properties>\n')
        file.writelines(lines)
        file.write("</testsuite>\n</testsuites>\n")


def _cases(output: ScanOutput) -> Iterator[Case]:
    summary = output.summary
    if not summary["rows"]:
        yield "(the input)", "error", "The input has no assignments."
    elif (summary.get("baseline") or {}).get("incomplete"):
        yield "(the input)", "error", "Some of the baseline's findings can no longer be assessed."
    else:
        yield "(the input)", None, ""

    fail_on = failing_verdicts(summary["options"].get("fail_on"))
    findings = whole_table(output, "findings")
    judged = whole_table(output, "changes") if "changes" in output.table_names else findings
    failures = _messages(judged.filter(failing(judged, fail_on)))
    lacking = _messages(findings.filter(one_of(findings["verdict"], ["unassessed"])))
    seen: Counter[str] = Counter()
    for batch in output.batches("assignments"):
        for row in batch.filter(pc.not_equal(batch["verdict"], "not-applicable")).to_pylist():
            name, verdict = row["assignment_id"] or "(no id)", row["verdict"]
            seen[name] += 1
            name += f" #{seen[name]}" if seen[name] > 1 else ""
            if verdict in UNANSWERED:
                yield name, "failure" if verdict in fail_on else "error", f"{verdict}: {row['reason']}"
            elif row["row"] in failures:
                yield name, "failure", failures[row["row"]]
            elif row["row"] in lacking:
                yield name, "failure" if "unassessed" in fail_on else "error", lacking[row["row"]]
            elif verdict in NAMED:
                yield name, "skipped", f"{_message(row)}; waived, in the baseline, or not in --fail-on"
            else:
                yield name, None, ""


def _messages(table: pa.Table) -> dict[int, str]:
    """Each row's worst finding, in words."""
    table = table.select(["row", "verdict", "station_id", "rule_id", "criterion", "margin_db"])
    return {found["row"]: _message(found) for found in table.take(worst_first(table)[::-1]).to_pylist()}


def _message(found: dict[str, Any]) -> str:
    margin = "" if found["margin_db"] is None else f", margin {found['margin_db']:.2f} dB"
    return f"{found['verdict']} at {found['station_id']} ({found['rule_id']}, {found['criterion']}){margin}"


def _attribute(text: str) -> str:
    return quoteattr(_NOT_XML.sub("\ufffd", text))
