"""`plugins`."""

import typer


def plugins() -> None:
    """List what is built in, and what plugins add.

    These are readers, rule packs, kinds of rule, propagation models, antenna patterns and writers.

    Example: spectrum-checker plugins
    """
    from checker.criteria.loader import load_rules
    from checker.plugins import Plugins
    from checker.reports.text.layout import columns

    loaded = Plugins()
    load_rules(loaded.rule_paths, loaded.kinds)  # so that a faulty rule pack is named here too
    rows = [(entry.kind, getattr(entry.item, "name", entry.name), entry.origin) for entry in loaded.entries]
    typer.echo("\n".join(columns([("kind", "name", "from"), *rows])))
