"""The built-in output formats. Each is imported only when it is used."""

from collections.abc import Callable, Iterable
from importlib import import_module
from pathlib import Path

from checker.hookspecs import ScanOutput, Writer, hookimpl

_TABLES = ("assignments", "findings", "stations")
_FILES = {  # what each format always writes
    "csv": tuple(f"{table}.csv" for table in _TABLES),
    "parquet": tuple(f"{table}.parquet" for table in _TABLES),
    "xlsx": ("results.xlsx",),
    "geojson": ("findings.geojson",),
    "junit": ("junit.xml",),
    "html": ("report.html",),
}


def file_names(writers: Iterable[Writer]) -> list[str]:
    """The files that these writers are known to write."""
    return [name for writer in writers for name in _FILES.get(writer.name, ())]


def _from_module(module: str) -> Callable[[ScanOutput, Path], None]:
    return lambda output, folder: import_module(f"checker.reports.{module}").write(output, folder)


@hookimpl
def register_writers() -> Iterable[Writer]:
    return (
        Writer("csv", "a CSV file for each table", _from_module("writers.csv_tables")),
        Writer("parquet", "a Parquet file for each table", _from_module("writers.parquet_tables")),
        Writer("xlsx", "a workbook with a sheet for each table", _from_module("writers.workbook")),
        Writer("geojson", "stations and findings, for a GIS", _from_module("writers.geojson")),
        Writer("junit", "JUnit XML, for a CI dashboard", _from_module("writers.junit")),
        Writer("html", "a report in one file that works offline", _from_module("html")),
    )
