"""Loads the built-ins, the installed plugins and those that a program hands in, and collects what they register."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

import pluggy

from checker import hookspecs
from checker.criteria.schema import check_kind
from checker.errors import CheckerError
from checker.hookspecs import AntennaPattern, CheckKind, PropagationModel, Reader, Writer

BUILT_IN = "built in"
_BUILT_INS = ("criteria", "radio", "sources", "engine.kinds", "reports")
_HOOKS: dict[str, tuple[str, type]] = {
    "register_readers": ("reader", Reader),
    "register_rule_packs": ("rule pack", Path),
    "register_check_kinds": ("check kind", CheckKind),
    "register_propagation_models": ("propagation model", PropagationModel),
    "register_antenna_patterns": ("antenna pattern", AntennaPattern),
    "register_writers": ("writer", Writer),
}


class Entry(NamedTuple):
    kind: str
    name: str
    origin: str
    item: Any


class Plugins:
    def __init__(self, given: Iterable[Any] = ()) -> None:
        """Each of `given` is a module or an object with hooks, or one thing that a hook could return."""
        manager = pluggy.PluginManager(hookspecs.PROJECT)
        manager.add_hookspecs(hookspecs)
        origins = {}
        for layer in _BUILT_INS:
            origins[manager.register(import_module(f"checker.{layer}.builtin"))] = BUILT_IN
        for point in sorted(entry_points(group=hookspecs.PROJECT), key=lambda point: point.name):
            package = f"{point.dist.name} {point.dist.version}, " if point.dist else ""
            origin = f"{point.name} ({package}{point.value})"
            with _blamed(origin):
                origins[manager.register(point.load(), origin)] = origin
                manager.check_pending()
        for number, plugin in enumerate(given, 1):
            if not manager.is_registered(plugin):
                origin = f"{_name(plugin)} (given to plugins=)"
                with _blamed(origin):
                    origins[manager.register(holder := _with_hooks(plugin), f"given-{number}")] = origin
                    manager.check_pending()
                    if not manager.get_hookcallers(holder):
                        raise CheckerError("it has no function that is marked @checker.hookimpl.")

        self.entries: list[Entry] = []
        for hook, (kind, expected) in _HOOKS.items():
            for implementation in getattr(manager.hook, hook).get_hookimpls():
                origin = origins[implementation.plugin_name]
                with _blamed(origin):
                    for item in implementation.function() or ():
                        self._add(kind, expected, origin, item)
        self.readers: dict[str, Reader] = self._of("reader")
        self.writers: dict[str, Writer] = self._of("writer")
        self.patterns: dict[str, AntennaPattern] = self._of("antenna pattern")
        self.models: dict[str, PropagationModel] = self._of("propagation model")
        self.kinds: dict[str, CheckKind] = self._of("check kind")
        self.rule_paths: list[Path] = list(self._of("rule pack").values())

    def _add(self, kind: str, expected: type, origin: str, item: Any) -> None:
        if not isinstance(item, expected):
            raise TypeError(f"a {kind} must be a {expected.__name__}, not {item!r}")
        name = str(item) if isinstance(item, Path) else getattr(item, "name").lower()  # noqa: B009
        if isinstance(item, CheckKind) and origin != BUILT_IN:
            check_kind(item)
        if taken := [entry.origin for entry in self.entries if (entry.kind, entry.name) == (kind, name)]:
            raise ValueError(f"there is already a {kind} named {name!r}: {taken[0]}")
        self.entries.append(Entry(kind, name, origin, item if origin == BUILT_IN else _guarded(item, origin)))

    def _of(self, kind: str) -> dict[str, Any]:
        return {entry.name: entry.item for entry in self.entries if entry.kind == kind}


def _name(plugin: Any) -> str:
    return str(getattr(plugin, "__name__", None) or getattr(plugin, "name", None) or type(plugin).__name__)


def _with_hooks(plugin: Any) -> Any:
    for hook, (_, expected) in _HOOKS.items():
        if isinstance(plugin, expected):
            return SimpleNamespace(**{hook: hookspecs.hookimpl(lambda: [plugin])})
    return plugin


def _guarded(item: Any, origin: str) -> Any:
    if isinstance(item, Path):
        return item
    return replace(item, **{name: _Guard(value, origin) for name, value in vars(item).items() if callable(value)})


@dataclass(frozen=True)
class _Guard:
    """A plugin's function, whose failures name the plugin."""

    function: Callable[..., Any]
    origin: str

    def __call__(self, *arguments: Any) -> Any:
        with _blamed(self.origin):
            result = self.function(*arguments)
        return self._each(result) if isinstance(result, Iterator) else result

    def _each(self, items: Iterable[Any]) -> Iterator[Any]:
        with _blamed(self.origin):
            yield from items


@contextmanager
def _blamed(origin: str) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        if origin == BUILT_IN:
            raise
        cause = str(error) if isinstance(error, CheckerError) else f"{type(error).__name__}: {error}"
        raise CheckerError(f"The plugin {origin} failed: {cause}") from error
