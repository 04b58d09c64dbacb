"""`explain`."""

import json
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from checker.errors import CheckerError

Channels = Annotated[str | None, Option(metavar="FILE", help="A table of the frequency_mhz that a remedy may offer.")]
Template = Annotated[Path | None, Option(metavar="FILE", help="Your own Jinja template for the letter.")]


def explain(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The output of a scan.")],
    assignment_id: Annotated[str, typer.Argument(help="An id, a name or a licence. Each of its rows is explained.")],
    terrain: Annotated[Path | None, Option(metavar="DIR", help="The scan's terrain, if it has moved.")] = None,
    row: Annotated[int | None, Option(metavar="N", help="Explain only this row, if several match.")] = None,
    channels: Channels = None,
    as_json: Annotated[bool, Option("--json", help="Print JSON in place of text.")] = False,
    letter: Annotated[
        Path | None, Option(metavar="FILE", help="Also write a letter to the applicant, in HTML.")
    ] = None,
    template: Template = None,
) -> None:
    """Show an assignment's link budgets and remedies.

    Example: spectrum-checker explain results LINK-0042 --letter letter.html
    """
    from checker.api import explanation
    from checker.api.answers import read_channels
    from checker.reports.letter import Letters

    if template and not letter:
        raise CheckerError("--template needs --letter FILE.")
    answers = explanation.answers(folder, assignment_id, row=row, terrain=terrain, channels_mhz=read_channels(channels))
    if letter:
        explanation.check_letter(letter, answers, folder, [template])
        letters = Letters(template)
    if as_json:
        typer.echo(json.dumps([answer.as_json() for answer in answers], indent=2))
    else:
        for text in (text for answer in answers for text in answer.paragraphs()):
            typer.echo(text)
    if letter:
        explanation.write_letter(letter, explanation.letter(answers, letters))
