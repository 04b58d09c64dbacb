"""report.html."""

from html import escape
from pathlib import Path

from checker.hookspecs import ScanOutput
from checker.reports.terminal import summary_text


def write(output: ScanOutput, folder: Path) -> None:
    text = escape(summary_text(output, "."))
    page = f'<!doctype html><meta charset="utf-8"><title>Interference report</title><pre>{text}</pre>'
    (folder / "report.html").write_text(page, encoding="utf-8")
