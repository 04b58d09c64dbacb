"""JUnit XML, for a CI dashboard: a test case for each assignment that a criterion applies to, and each worse sum."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, repeat
from pathlib import Path
from typing import Any
from xml.sax.saxutils import quoteattr

import pyarrow as pa
import pyarrow.compute as pc

from checker.hookspecs import ScanOutput
from checker.output.stored import FORMAT_VERSION, whole_table
from checker.records.chunks import one_of
from checker.workflow.ranking import worst_first
from checker.workflow.status import NAMED, UNANSWERED, failing, failing_verdicts, incomplete_because

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
Case = tuple[str, str | None, str]  # the name, the element inside (none for a pass), and its message


def write(output: ScanOutput, folder: Path) -> None:
    counts: Counter[str | None] = Counter()
    lines = []
    cases = chain(zip(repeat("assignments"), _cases(output)), zip(repeat("stations"), _sum_cases(output)))
    for group, (name, outcome, message) in cases:
        counts[outcome] += 1
        inside = f"<{outcome} message={_attribute(message)}/>" if outcome else ""
        lines.append(f'<testcase classname="{group}" name={_attribute(name)}>{inside}</testcase>\n')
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
    elif reasons := incomplete_because(summary):
        yield "(the input)", "error", " ".join(reasons)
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
            if row.get("gap") == "known" and row["row"] not in failures:
                yield name, "skipped", f"a known gap: {lacking.get(row['row'], row['reason'])}"
            elif verdict in UNANSWERED:
                yield name, "failure" if verdict in fail_on else "error", f"{verdict}: {row['reason']}"
            elif row["row"] in failures:
                yield name, "failure", failures[row["row"]]
            elif row["row"] in lacking:
                yield name, "failure" if "unassessed" in fail_on else "error", lacking[row["row"]]
            elif verdict in NAMED:
                yield name, "skipped", f"{_message(row)}; waived, in the baseline, or not in --fail-on"
            else:
                yield name, None, ""


def _sum_cases(output: ScanOutput) -> Iterator[Case]:
    """The sums that are new or worse since the baseline."""
    if "station_changes" not in output.table_names:
        return
    changes = whole_table(output, "station_changes")
    fails = failing(changes, failing_verdicts(output.summary["options"].get("fail_on"))).to_pylist()
    for change, failed in zip(changes.to_pylist(), fails, strict=True):
        if change["change"] in ("new", "worse"):
            name = f"{change['station_id']} ({change['rule_id']}, {change['criterion']})"
            message = f"{change['change']} sum: {_message(change)}"
            yield (name, "failure", message) if failed else (name, "skipped", f"{message}; waived, or not in --fail-on")


def _messages(table: pa.Table) -> dict[int, str]:
    """Each row's worst finding, in words."""
    table = table.select(["row", "verdict", "station_id", "rule_id", "criterion", "margin_db"])
    return {found["row"]: _message(found) for found in table.take(worst_first(table)[::-1]).to_pylist()}


def _message(found: dict[str, Any]) -> str:
    margin = "" if found["margin_db"] is None else f", margin {found['margin_db']:.2f} dB"
    station = f" at {found['station_id']}" if found["station_id"] else ""
    return f"{found['verdict']}{station} ({found['rule_id']}, {found['criterion']}){margin}"


def _attribute(text: str) -> str:
    return quoteattr(_NOT_XML.sub("\ufffd", text))
