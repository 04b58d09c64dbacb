"""Options that several commands share."""

from typing import Annotated

import typer

from checker.errors import CheckerError

TerrainFolder = Annotated[str | None, typer.Option(metavar="DIR", help="A folder of SRTM or GeoTIFF tiles.")]
Zone = Annotated[str, typer.Option(metavar="auto|inland|sea", help="Radio-climatic zones; auto uses a land mask.")]
DeltaN = Annotated[float, typer.Option(metavar="N", help="The refractivity lapse rate, in N-units/km.")]
N0 = Annotated[float, typer.Option("--n0", metavar="N", help="The sea-level refractivity, in N-units.")]


def assumed(pairs: list[str] | None) -> dict[str, str]:
    """The values of `--assume`, by column."""
    if malformed := [text for text in pairs or () if "=" not in text]:
        raise CheckerError(f"--assume takes COLUMN=VALUE, such as eirp_dbw=20, not {malformed[0]!r}.")
    return {column.strip(): value.strip() for column, _, value in (text.partition("=") for text in pairs or ())}
