"""`rules list`, `rules show` and `rules verify`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from checker.errors import CheckerError

if TYPE_CHECKING:
    from checker.criteria.loader import RuleSet

app = typer.Typer(help="List, show and verify the rules.\n\nExample: spectrum-checker rules list", no_args_is_help=True)

RuleFiles = Annotated[
    list[Path] | None, typer.Option("--rules", metavar="PATH", help="A rule file, or a folder of them, to add.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


@app.command("list")
def list_rules(rules: RuleFiles = None, as_json: AsJson = False) -> None:
    """List the rules, with the station type that selects each.

    Example: spectrum-checker rules list --rules national.yaml
    """
    from checker.reports.text.rule_text import described, list_lines

    loaded = all_rules(rules)
    if as_json:
        _print_json(rules=[described(rule) for rule in loaded.rules], replaced_rules=loaded.replaced)
    else:
        typer.echo("\n".join(list_lines(loaded.rules, loaded.replaced)))


@app.command()
def show(
    rule_id: Annotated[str, typer.Argument(help="An id from `rules list`.")],
    rules: RuleFiles = None,
    gain_dbi: Annotated[
        float | None, typer.Option(min=-30, max=90, help="The antenna's gain, for the equivalent pfd.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show a rule's criteria, with the equivalent pfd where the rule allows one.

    Example: spectrum-checker rules show sa1164-401
    """
    from checker.criteria.document import suggestion
    from checker.reports.text.rule_text import described, show_lines

    loaded = all_rules(rules)
    by_id = {rule.id: rule for rule in loaded.rules}
    if rule_id not in by_id:
        hint = suggestion(rule_id, list(by_id))
        if of_type := loaded.for_station_type(rule_id):
            hint = f"that is the station type of {', '.join(rule.id for rule in of_type)}"
        if rule_id in loaded.replaced:
            hint = f"it is replaced by {loaded.replaced[rule_id]}"
        raise CheckerError(f"There is no rule {rule_id!r}; {hint}.")
    if as_json:
        _print_json(**described(by_id[rule_id], gain_dbi))
    else:
        typer.echo("\n".join(show_lines(by_id[rule_id], gain_dbi)))


@app.command()
def verify(rules: RuleFiles = None, as_json: AsJson = False) -> None:
    """Derive each level again from its annex's inputs, and show it beside the printed one.

    Example: spectrum-checker rules verify
    """
    from dataclasses import asdict

    from checker.criteria import derivation
    from checker.reports.text.rule_text import verify_lines

    loaded = all_rules(rules)
    checks = [check for rule in loaded.rules for check in derivation.verify(rule)]
    if as_json:
        _print_json(criteria=[asdict(check) for check in checks], oddities=loaded.oddities)
    else:
        typer.echo("\n".join(verify_lines(checks, loaded.oddities)))


def all_rules(own: list[Path] | None) -> "RuleSet":
    """The built-in rules, those of plugins, then the user's."""
    from checker.criteria.loader import load_rules
    from checker.plugins import Plugins

    return load_rules([*Plugins().rule_paths, *(own or ())])


def _print_json(**content: Any) -> None:
    typer.echo(json.dumps({"format_version": 1, **content}, indent=2))
