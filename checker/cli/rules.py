"""`rules list`, `rules show` and `rules verify`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from checker.criteria.model import Rule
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
    """List the rules and the station types.

    Each type is shown with its band, antenna, limit and kind of link.

    Example: spectrum-checker rules list --rules national.yaml
    """
    from checker.reports.rule_data import described, described_stationless
    from checker.reports.text.rule_list import list_lines

    loaded = all_rules(rules)
    if not as_json:
        return typer.echo("\n".join(list_lines(loaded)))
    listed = [*loaded.rules, *loaded.stationless, *loaded.disabled]
    _print_json(
        rules=[described(rule) for rule in listed if isinstance(rule, Rule)],
        stationless_rules=[described_stationless(rule) for rule in listed if not isinstance(rule, Rule)],
        disabled_rules=[rule.id for rule in loaded.disabled],
        replaced_rules=loaded.replaced,
        masks=[asdict(mask) for mask in loaded.masks.values()],
    )


@app.command()
def show(
    rule_id: Annotated[str, typer.Argument(help="An id from `rules list`.")],
    rules: RuleFiles = None,
    gain_dbi: Annotated[
        float | None, typer.Option(min=-30, max=90, help="The antenna's gain, for the equivalent pfd.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show a rule's criteria, or an emission mask.

    Example: spectrum-checker rules show sa1164-401
    """
    from checker.criteria.document import suggestion
    from checker.reports.rule_data import described, described_stationless
    from checker.reports.text import rule_text

    loaded = all_rules(rules)
    by_id = {rule.id: rule for rule in (*loaded.disabled, *loaded.rules, *loaded.stationless)}
    if rule_id not in by_id and (mask := loaded.masks.get(rule_id.lower())):
        return _print_json(**asdict(mask)) if as_json else typer.echo("\n".join(rule_text.mask_lines(mask)))
    if rule_id not in by_id:
        hint = suggestion(rule_id, list(by_id))
        if of_type := loaded.for_station_type(rule_id):
            hint = f"that is the station type of {', '.join(rule.id for rule in of_type)}"
        if rule_id in loaded.replaced:
            hint = f"it is replaced by {loaded.replaced[rule_id]}"
        raise CheckerError(f"There is no rule {rule_id!r}; {hint}.")
    if isinstance(rule := by_id[rule_id], Rule):
        data, lines = described(rule, gain_dbi), rule_text.show_lines(rule, gain_dbi)
    else:
        data, lines = described_stationless(rule), rule_text.stationless_lines(rule)
    if rule in loaded.disabled:
        lines += ["", f"This rule is off. Turn it on with --enable {rule.id}."]
    return _print_json(**data) if as_json else typer.echo("\n".join(lines))


@app.command()
def verify(rules: RuleFiles = None, as_json: AsJson = False) -> None:
    """Recompute the levels from the Recommendations' annexes.

    Each derived level is shown beside the printed level, which is the one that a scan applies.

    Example: spectrum-checker rules verify
    """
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

    plugins = Plugins()
    return load_rules([*plugins.rule_paths, *(own or ())], plugins.kinds)


def _print_json(**content: Any) -> None:
    typer.echo(json.dumps({"format_version": 1, **content}, indent=2))
