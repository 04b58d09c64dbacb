"""`contour`."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from checker.cli.options import as_keywords, with_options


@with_options(("rules", "terrain", "zone", "delta_n", "n0", "reserve_db", "unwanted_emissions"))
def contour(
    *,
    stations: Annotated[str, Option(metavar="FILE", help="The protected receivers.")],
    station: Annotated[
        str | None, Option(metavar="ID", help="Which of them; all on that frequency by default.")
    ] = None,
    frequency_mhz: Annotated[float, Option(metavar="N", help="The transmitter's centre frequency.")],
    bandwidth_khz: Annotated[float, Option(metavar="N", help="Its bandwidth.")],
    eirp_dbw: Annotated[float, Option(metavar="N", help="Its EIRP toward the station.")],
    height_m: Annotated[float, Option(metavar="N", help="Its antenna's height above ground.")] = 30.0,
    out: Annotated[Path, Option(metavar="DIR", help="The folder for contour.geojson and contour.kml.")],
    **given: Any,
) -> None:
    """Draw the area around a station inside which a transmitter would exceed a criterion.

    Example: spectrum-checker contour --stations stations.csv --station DISH --frequency-mhz 8200
    --bandwidth-khz 28000 --eirp-dbw 30 --out area
    """
    from checker.api.contours import draw
    from checker.api.setup import load

    setup = load(stations, as_keywords(given))
    transmitter = {
        "frequency_mhz": frequency_mhz,
        "bandwidth_khz": bandwidth_khz,
        "eirp_dbw": eirp_dbw,
        "height_m": height_m,
    }
    typer.echo(draw(setup, station, transmitter, out))
