"""The `convert` command."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from checker.cli.rules import all_rules
from checker.errors import CheckerError, refuse_url
from checker.listing import first_few
from checker.reports.text import layout as text

if TYPE_CHECKING:
    import pyarrow as pa

    from checker.criteria.model import Rule
    from checker.sources.assignments import AssignmentSource
    from checker.sources.io.files import Member
    from checker.sources.receivers import Choice

_NEAR_KM = 500.0
_NAMES_SHOWN = 4


def convert(
    source: Annotated[str, typer.Argument(help="A file, a folder, a database URL, or - for standard input.")],
    to: Annotated[Path, typer.Option(metavar="FILE", help="The .csv or .parquet file to write.")],
    receivers: Annotated[
        bool, typer.Option("--receivers", help="Draft a stations file from a register or NOAA's IGRA list.")
    ] = False,
    format: Annotated[str | None, typer.Option(metavar="NAME", help="The format, if it is not recognised.")] = None,
    mapping: Annotated[Path | None, typer.Option(metavar="FILE", help="Your column names, units and codes.")] = None,
    query: Annotated[str | None, typer.Option(metavar="SQL", help="The rows to read from a database.")] = None,
    rules: Annotated[list[Path] | None, typer.Option(metavar="PATH", help="More rule files, for --receivers.")] = None,
    station_type: Annotated[
        list[str] | None, typer.Option(metavar="TYPE", help="With --receivers: the type for all rows. Repeat for more.")
    ] = None,
    country: Annotated[
        list[str] | None, typer.Option(metavar="CODE", help="With --receivers: an IGRA country code, such as NZ.")
    ] = None,
    near: Annotated[
        str | None, typer.Option(metavar="LAT,LON", help="With --receivers: only stations near this place.")
    ] = None,
    within_km: Annotated[
        float | None, typer.Option(metavar="KM", help=f"The distance for --near. The default is {_NEAR_KM:g}.")
    ] = None,
) -> None:
    """Show how a register is read, or draft a stations file.

    The output is a table in the standard columns, which scan also accepts.

    Example: spectrum-checker convert register.xlsx --to assignments.csv
    """
    from checker.plugins import Plugins
    from checker.sources import igra
    from checker.sources.assignments import AssignmentSource

    refuse_url(to, "--to")
    if to.suffix.lower() not in (".csv", ".parquet"):
        raise CheckerError(f"--to {to}: the name must end in .csv or .parquet.")
    if not receivers and (station_type or country or near or within_km is not None):
        raise CheckerError("--station-type, --country, --near and --within-km need --receivers.")
    rows = AssignmentSource(source, readers=Plugins().readers, format=format, mapping=mapping, query=query)
    sites = igra.find_list(source)
    if receivers:
        choice = _choice(station_type, country, near, within_km)
        lines = _draft(sites or rows, to, list(all_rules(rules).rules), choice)
    elif sites:
        raise CheckerError(f"{sites.name} is NOAA's list of radiosonde sites. Add --receivers to draft stations.")
    else:
        lines = _table(rows, to)
    if rows.info.unused_columns:
        lines.append(f"Columns that were not used: {', '.join(rows.info.unused_columns)}")
    lines += [f"Warning: {warning}" for warning in rows.info.warnings]
    typer.echo("\n".join(map(text.printable, lines)))


def _choice(types: list[str] | None, countries: list[str] | None, near: str | None, within_km: float | None) -> Choice:
    from checker.sources.receivers import Choice

    if within_km is not None and (near is None or not within_km > 0):
        raise CheckerError("--within-km needs --near, and a distance above 0.")
    return Choice(
        station_type=";".join(types) if types else None,
        countries=tuple(re.findall(r"[^\s,;]+", ",".join(countries or ()).upper())),
        near=None if near is None else (*_place(near), within_km or _NEAR_KM),
    )


def _place(near: str) -> tuple[float, float]:
    try:
        latitude, longitude = map(float, re.findall(r"[^\s,;]+", near))
    except ValueError:
        latitude = longitude = math.nan
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise CheckerError(f"--near {near!r} must be a latitude and a longitude in degrees, such as -41.3,174.8.")
    return latitude, longitude


def _table(rows: AssignmentSource, to: Path) -> list[str]:
    from checker.records.schema import ASSIGNMENTS
    from checker.reports.writers.single_table import write_table

    invalid, examples = 0, list[str]()

    def counted() -> Iterator[pa.RecordBatch]:
        nonlocal invalid
        for batch in rows:
            problems = batch["problem"].drop_null()
            invalid += len(problems)
            examples.extend(problems[: 3 - len(examples)].to_pylist())
            yield batch

    copy = write_table(counted(), ASSIGNMENTS, to, lambda: rows.info.paths)
    lines = [f"Read {rows.info.name} as {rows.info.format}, and wrote {text.counted(rows.info.rows, 'row')} to {to}."]
    lines += _kept(to, copy)
    if invalid:
        lines += [
            f"Invalid rows: {invalid:,}. The column `problem` says why. For example:",
            *(f"  {e}" for e in examples),
        ]
    return lines


def _draft(source: AssignmentSource | Member, to: Path, rules: list[Rule], choice: Choice) -> list[str]:
    from datetime import date

    from checker.reports.writers.single_table import write_table
    from checker.sources.io.files import Member
    from checker.sources.receivers import DRAFT, draft_radiosonde_sites, draft_stations

    if isinstance(source, Member):
        draft, inputs = draft_radiosonde_sites(source, rules, choice), [source.path]
        nothing = f"No site in {source.name} meets the conditions."
    else:
        draft, inputs = draft_stations(source, rules, date.today(), choice), list(source.info.paths)
        nothing = f"{source.info.name} has no receiving earth station in a protected band."
    left_out = [f"Receivers left out, {reason}: {count:,}" for reason, count in draft.left_out.items()]
    if not draft.stations.num_rows:
        raise CheckerError("\n".join([nothing, *left_out]))
    copy = write_table([draft.stations], DRAFT, to, lambda: inputs)
    lines = [f"Drafted {text.counted(draft.stations.num_rows, 'station')} in {to}.", *_kept(to, copy)]
    if names := list(dict.fromkeys(draft.stations["name"].drop_null().to_pylist())):
        lines.append(f"Names: {first_few(names, _NAMES_SHOWN)}")
    to_do = ["Before a scan, check these columns:", *(f"  {task}" for task in draft.to_do)] if draft.to_do else []
    return [*lines, *left_out, *to_do]


def _kept(to: Path, copy: Path | None) -> list[str]:
    return [f"The earlier {to} was edited, or was not written by convert. It is kept as {copy}."] if copy else []
