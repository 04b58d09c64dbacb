"""Inputs that have far fewer rows than they had, and so may have been cut short."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

_MOST_LOST_PERCENT = 10
_ROLES = {"assignments": "The assignments", "existing": "The existing assignments", "stations": "The stations"}
_Input = tuple[str, str | None]  # a role, and a file's name or None for all the files of that role


def has_shrunk(rows: int, expected_rows: int) -> bool:
    return 100 * (expected_rows - rows) > _MOST_LOST_PERCENT * expected_rows


def shrunk_inputs(before: Mapping[str, Any], now: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The summary's `baseline.shrunk`. A loss that the baseline did not accept keeps its earlier count."""
    expected, rows = _counts(before), _counts(now)
    if (comparison := before.get("baseline") or {}) and not comparison.get("shrinkage_accepted"):
        for entry in comparison.get("shrunk", ()):
            expected[entry["role"], entry["name"]] = entry["expected_rows"]
    return [
        {"role": role, "name": name, "rows": rows[role, name], "expected_rows": count}
        for (role, name), count in expected.items()
        if (name is None or (role, name) in rows) and has_shrunk(rows[role, name], count)
    ]


def shrinkage_sentences(shrunk: list[dict[str, Any]], accepted: bool) -> list[str]:
    """One for each file, and one for each total that does not repeat a file's."""
    sentences = {}
    advice = "This was accepted." if accepted else "If the export is complete, scan once with --accept-shrinkage."
    for entry in sorted(shrunk, key=lambda entry: entry["name"] is not None):
        rows, expected = entry["rows"], entry["expected_rows"]
        subject = f"{entry['name']} has" if entry["name"] else f"{_ROLES[entry['role']]} have"
        sentences[entry["role"], rows, expected] = f"{subject} shrunk from {expected:,} rows to {rows:,}. {advice}"
    return list(sentences.values())


def _counts(summary: Mapping[str, Any]) -> Counter[_Input]:
    """Totals count too, since an export's name may change from night to night."""
    counts: Counter[_Input] = Counter()
    for file in summary["inputs"]:
        if file["role"] in _ROLES:
            for name in (None, file["name"]):
                counts[file["role"], name] += file["rows"] or 0
    return counts
