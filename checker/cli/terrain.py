"""`terrain fetch`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from checker.cli.options import as_keywords, with_options
from checker.errors import CheckerError, import_extra, refuse_url

if TYPE_CHECKING:
    from checker.sources.copernicus import Server

app = typer.Typer(no_args_is_help=True)
# The options that decide which paths a scan computes
_SCAN_OPTIONS = (
    *("format", "mapping", "query", "orbits", "assume", "defaults", "as_of"),
    *("rules", "enable", "ignore", "unwanted_emissions"),
)


@app.callback()
def terrain_commands() -> None:
    """Download terrain for scans.

    Example: spectrum-checker terrain fetch register.csv --stations stations.csv --terrain dem
    """


@app.command()
@with_options(_SCAN_OPTIONS)
def fetch(
    assignments: Annotated[list[str], typer.Argument(help="The registers that you will scan.")],
    stations: Annotated[str, typer.Option(metavar="FILE", help="The protected stations.")],
    terrain: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the tiles. Existing tiles are kept.")],
    resolution: Annotated[int, typer.Option(metavar="90|30", help="The tiles' spacing in metres.")] = 90,
    url: Annotated[str | None, typer.Option(help="A mirror, in place of the public bucket on AWS.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only print the addresses of the tiles.")] = False,
    **given: Any,
) -> None:
    """Download the Copernicus DEM tiles that a scan would need.

    Example: spectrum-checker terrain fetch register.csv --stations stations.csv --terrain dem
    """
    from checker.api.paths import squares_needed
    from checker.radio.earth.terrain import Terrain
    from checker.sources.copernicus import Server

    refuse_url(terrain, "--terrain")
    server = Server(resolution, url)
    crossed = squares_needed(assignments, stations, as_keywords(given))
    held = Terrain(terrain) if terrain.exists() else None
    wanted = sorted(square for square in crossed if held is None or not held.covers(square))
    if dry_run:
        for square in wanted:
            typer.echo(server.address(square))
        return
    import_extra("rasterio", "geotiff", "Reading Copernicus tiles")
    try:
        terrain.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CheckerError(f"Cannot make the terrain folder {terrain}: {error.strerror}.") from error
    absent = _download(server, wanted, terrain)
    typer.echo(
        f"Tiles on the paths: {len(crossed)}. Already in {terrain}: {len(crossed) - len(wanted)}. "
        f"Fetched: {len(wanted) - len(absent)}. Not on the server: {len(absent)}."
    )
    _warn_of_land(absent, server)


def _download(server: "Server", squares: list[int], folder: Path) -> list[int]:
    """Returns the squares that the server does not have."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    from checker.radio.earth.terrain.tiles import name_of

    console, absent, megabytes = Console(stderr=True), [], 0.0
    columns = "{task.description}", BarColumn(), MofNCompleteColumn(), "{task.fields[mb]:.0f} MB", TimeRemainingColumn()
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
        task = progress.add_task("", total=len(squares), mb=0)

        def count(size: int) -> None:
            nonlocal megabytes
            megabytes += size / 1e6
            progress.update(task, mb=megabytes)

        for square in squares:
            progress.update(task, description=name_of(square))
            if not server.fetch(square, folder, count):
                absent.append(square)
            progress.advance(task)
    return absent


def _warn_of_land(absent: list[int], server: "Server") -> None:
    """The ocean has no tiles. Land without one leaves the job incomplete: status 3."""
    from checker.radio.earth.terrain.tiles import has_land, name_of

    if land := [name_of(square) for square in absent if has_land(square)]:
        typer.echo(
            f"These squares have land, but {server.url} has no tile for them: {', '.join(land)}. Paths over that land "
            "may be unassessed. Check --url. --resolution 90 covers more countries than 30.",
            err=True,
        )
        raise typer.Exit(3)
