"""`explain`."""

from pathlib import Path
from typing import Annotated

import typer


def explain(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The output of a scan.")],
    assignment_id: Annotated[str, typer.Argument(help="Every row with this id is explained.")],
    terrain: Annotated[Path | None, typer.Option(metavar="DIR", help="The scan's terrain, if it has moved.")] = None,
) -> None:
    """Show the link budget behind each of an assignment's findings, and what would make it pass.

    Example: spectrum-checker explain results LINK-0042
    """
    from checker.api.explanation import explanation

    for text in explanation(folder, assignment_id, terrain):
        typer.echo(text)
