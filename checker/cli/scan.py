"""`scan`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from checker.cli import progress
from checker.cli.config import use_config
from checker.cli.options import N0, DeltaN, TerrainFolder, Zone, assumed
from checker.cli.rules import RuleFiles


def scan(
    assignments: Annotated[
        list[str] | None,
        typer.Argument(metavar="ASSIGNMENTS...", help="Files, folders, a database URL, or - for standard input."),
    ] = None,
    *,
    stations: Annotated[str | None, Option(metavar="FILE", help="The receivers to protect.")] = None,
    out: Annotated[Path, Option(metavar="DIR", help="The output folder.")],
    format: Annotated[
        str | None, Option(metavar="NAME", help="The assignments' format, if it is not recognised.")
    ] = None,
    mapping: Annotated[
        str | None, Option(metavar="FILE", help="The assignments' column names, units and codes.")
    ] = None,
    query: Annotated[str | None, Option(metavar="SQL", help="What to read from a database.")] = None,
    orbits: Annotated[list[str] | None, Option(metavar="FILE", help="TLE or OMM element sets.")] = None,
    assume: Annotated[list[str] | None, Option(metavar="COLUMN=VALUE", help="Fill a column's empty cells.")] = None,
    as_of: Annotated[str | None, Option(metavar="DATE", help="The date for expiries; today by default.")] = None,
    rules: RuleFiles = None,
    terrain: TerrainFolder = None,
    zone: Zone = "auto",
    delta_n: DeltaN = 45.0,
    n0: N0 = 325.0,
    model: Annotated[list[str] | None, Option(metavar="NAME", help="A plugin's propagation model.")] = None,
    existing: Annotated[
        list[str] | None, Option(metavar="FILE", help="Assignments in force: they count in sums, and get no verdict.")
    ] = None,
    reserve_db: Annotated[float, Option(metavar="N", help="Lower every limit by so many dB.")] = 0.0,
    baseline: Annotated[
        str | None, Option(metavar="DIR", help="An earlier scan: only what is new or worse fails.")
    ] = None,
    waivers: Annotated[str | None, Option(metavar="FILE", help="Findings that do not fail the job.")] = None,
    fail_on: Annotated[
        str | None,
        Option(metavar="VERDICTS", help="The verdicts that give status 1; violation,contributes,study by default."),
    ] = None,
    all_pairs: Annotated[bool, Option("--all-pairs", help="List every pair that has a level.")] = False,
    no_screening: Annotated[
        bool, Option("--no-screening", help="Compute even the pairs that a bound rules out.")
    ] = False,
    write: Annotated[str, Option(metavar="FORMATS", help="Any of csv,parquet,xlsx,geojson,junit,html.")] = "csv,html",
    write_to: Annotated[str | None, Option(metavar="URL", help="Also put the tables in SQLite or PostgreSQL.")] = None,
    jobs: Annotated[int | None, Option(metavar="N", help="How many cores to use; all by default.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    config: Annotated[
        Path | None, Option(metavar="FILE", callback=use_config, is_eager=True, help="Options from a TOML file.")
    ] = None,
) -> None:
    """Give every assignment a verdict.

    Exit status: 0 nothing found; 1 something found; 2 could not run; 3 some rows could not be assessed.

    Example: spectrum-checker scan register.csv --stations stations.csv --out results
    """
    with progress.shown() as show:
        from checker.api import scanning
        from checker.api.result import chosen_writers, deliver
        from checker.plugins import Plugins
        from checker.reports.folder import check_destination

        inputs = [*(assignments or ()), *(existing or ()), *(orbits or ()), stations, mapping, waivers]
        check_destination(out, map(Path, filter(None, inputs)), chosen_writers(Plugins().writers, write))
        result = scanning.scan(
            assignments,
            stations,
            format=format,
            mapping=mapping,
            query=query,
            orbits=orbits,
            assume=assumed(assume),
            as_of=as_of,
            rules=rules,
            terrain=terrain,
            zone=zone,
            delta_n=delta_n,
            n0=n0,
            model=model,
            existing=existing,
            reserve_db=reserve_db,
            baseline=baseline,
            waivers=waivers,
            fail_on=fail_on,
            all_pairs=all_pairs,
            screening=not no_screening,
            jobs=jobs,
            scheduler=scheduler,
            progress=show,
        )
        if show:
            show("Writing rows", result.summary["rows"], None)
        text = deliver(result, out, write, write_to)
    typer.echo(text)
    raise typer.Exit(result.exit_status)
