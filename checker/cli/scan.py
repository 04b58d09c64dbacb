"""`scan`."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from checker.api.options import described
from checker.cli import progress
from checker.cli.config import use_config
from checker.cli.options import as_keywords, with_options


@with_options(described())
def scan(
    assignments: Annotated[
        list[str] | None,
        typer.Argument(metavar="ASSIGNMENTS...", help="Files, folders, a database URL, or - for standard input."),
    ] = None,
    *,
    stations: Annotated[
        str | None, Option(metavar="FILE", help="The receivers to protect, or a list such as builtin:us88.")
    ] = None,
    out: Annotated[Path, Option(metavar="DIR", help="The output folder.")],
    write: Annotated[str, Option(metavar="FORMATS", help="Any of csv,parquet,xlsx,geojson,junit,html.")] = "csv,html",
    write_to: Annotated[str | None, Option(metavar="URL", help="Also put the tables in SQLite or PostgreSQL.")] = None,
    config: Annotated[
        Path | None, Option(metavar="FILE", callback=use_config, is_eager=True, help="Options from a TOML file.")
    ] = None,
    **given: Any,
) -> None:
    """Check every assignment against the criteria.

    Exit status: 0 nothing found; 1 something found; 2 could not run; 3 something could not be assessed.

    Example: spectrum-checker scan register.csv --stations stations.csv --out results
    """
    with progress.shown() as show:
        from checker.api import scanning
        from checker.api.result import chosen_writers, deliver
        from checker.output.folder import check_destination
        from checker.plugins import Plugins
        from checker.reports.builtin import file_names

        options = as_keywords(given)
        options["progress"] = show
        inputs = [*(assignments or ()), *(given["existing"] or ()), *(given["orbits"] or ()), stations]
        inputs += [given[name] for name in ("mapping", "defaults", "waivers")]
        check_destination(out, map(Path, filter(None, inputs)), file_names(chosen_writers(Plugins().writers, write)))
        if write_to:
            from checker.reports.writers.database import check_database

            check_database(write_to)
        result = scanning.scan(assignments, stations, **options)
        if show:
            show("Writing rows", result.summary["rows"], None)
        text = deliver(result, out, write, write_to)
    typer.echo(text)
    raise typer.Exit(result.exit_status)
