"""`demo`."""

from pathlib import Path
from typing import Annotated

import typer

from checker.cli import progress
from checker.resources import data_folder


def demo(out: Annotated[Path, typer.Option(metavar="DIR", help="The output folder.")] = Path("demo-output")) -> None:
    """Scan a small invented register.

    It shows each verdict and each Recommendation.

    Example: spectrum-checker demo --out demo-output
    """
    folder = data_folder("fixtures/demo")
    with progress.shown():
        from checker.api.result import deliver
        from checker.api.scanning import scan

        text = deliver(scan(folder / "assignments.csv", folder / "stations.csv", as_of="2026-01-01"), out)
    typer.echo(f"The register and the stations are invented. They are in {folder}.\n\n{text}")
