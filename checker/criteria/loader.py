"""Reads rule files, and decides which of their rules are in use."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from checker.criteria import schema
from checker.criteria.choice import Choice, Prefixes
from checker.criteria.consistency import faults, mask_faults
from checker.criteria.document import Document, Place, suggestion
from checker.criteria.entries import mask_of, rule_of
from checker.criteria.model import AnyRule, EmissionMask, Rule, StationlessRule
from checker.errors import CheckerError
from checker.hookspecs import CheckKind
from checker.resources import data_folder


@dataclass(frozen=True, kw_only=True)
class RuleSet:
    rules: tuple[Rule, ...]  # the rules of the kind `interference` that are in use
    stationless: tuple[StationlessRule, ...] = ()  # the rules of other kinds that are in use
    disabled: tuple[AnyRule, ...] = ()  # they say `enabled: false`, and --enable does not name them
    ignored: tuple[AnyRule, ...] = ()  # left out by --ignore
    choice: Choice = field(default_factory=Choice)
    replaced: dict[str, str]  # the id of each rule that was set aside, and of what took its place
    files: list[tuple[str, str]]  # name and SHA-256
    oddities: tuple[str, ...] = ()  # remarks on whole files
    paths: tuple[Path, ...] = ()
    masks: Mapping[str, EmissionMask] = field(default_factory=dict)  # by id, in lower case

    @property
    def station_types(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(rule.station_type for rule in self.rules if rule.station_type))

    def for_station_type(self, station_type: str | None) -> tuple[Rule, ...]:
        """The rules that protect such a station. None gives those that protect the geostationary arc."""
        return tuple(rule for rule in self.rules if rule.station_type == station_type)


def load_rules(
    paths: Iterable[Path],
    kinds: Mapping[str, CheckKind] | None = None,
    *,
    enable: Prefixes = None,
    ignore: Prefixes = None,
    trust_built_in: bool = False,
) -> RuleSet:
    """Read rule files, and folders of them, in order. A rule may replace one that was read before it.

    Without `kinds`, the keys that a rule's kind adds are not checked.
    `trust_built_in` saves a scan the time to check the built-in files against the schema.
    """
    documents = [Document(path) for path in _files(paths)]
    listed: list[tuple[AnyRule, bool]] = []  # each rule, and whether its file enables it
    ids: dict[str, str | None] = {}  # each id so far, and its file; None if the rule has been replaced
    masks: dict[str, EmissionMask] = {}
    for document in documents:
        trusted = trust_built_in and document.path.parent == data_folder("rules")
        if not trusted:
            schema.check_file(document)
        if not {"rules", "masks"} & set(document.data):
            raise document.error(("rules",), "it is missing")
        for index, entry in enumerate(document.data.get("masks", ())):
            for keys, fault in mask_faults(entry, masks):
                raise document.error(("masks", index, *keys), fault)
            masks[entry["id"].lower()] = mask_of(entry)
        for index, entry in enumerate(document.data.get("rules", ())):
            for keys, fault in faults(entry):
                raise document.error(("rules", index, *keys), fault)
            rule = rule_of(entry, document.path.name)
            if isinstance(rule, StationlessRule) and kinds is not None and not trusted:
                schema.check_criteria(document, ("rules", index), entry, kinds)
            _claim_id(rule, ids, document, ("rules", index))
            listed.append((rule, entry.get("enabled", True)))

    choice = Choice.of(enable, ignore)
    choice.check(list(ids))
    chosen: list[AnyRule] = []
    disabled: list[AnyRule] = []
    ignored: list[AnyRule] = []
    for rule, enabled in listed:
        if enabled or choice.enables(rule.id):
            (ignored if choice.ignores(rule.id) else chosen).append(rule)
        else:
            disabled.append(rule)
    in_use, replaced = _after_replacement(chosen)
    return RuleSet(
        rules=tuple(rule for rule in in_use if isinstance(rule, Rule)),
        stationless=tuple(rule for rule in in_use if isinstance(rule, StationlessRule)),
        disabled=tuple(disabled),
        ignored=tuple(ignored),
        choice=choice,
        replaced=replaced,
        files=[(document.path.name, document.sha256) for document in documents],
        oddities=tuple(oddity for document in documents for oddity in document.data.get("oddities", ())),
        paths=tuple(document.path for document in documents),
        masks=masks,
    )


def _files(paths: Iterable[Path]) -> Iterator[Path]:
    seen = set()
    for path in map(Path, paths):
        found = [path]
        if path.is_dir():
            found = sorted(file for file in path.glob("[!.]*") if file.suffix.lower() in (".yaml", ".yml"))
            if not found:
                raise CheckerError(f"{path} holds no rule file (.yaml or .yml).")
        for file in found:
            if file.resolve() not in seen:
                seen.add(file.resolve())
                yield file


def _claim_id(rule: AnyRule, ids: dict[str, str | None], document: Document, place: Place) -> None:
    for index, old in enumerate(rule.replaces):
        if old not in ids:
            fault = f"no rule {old!r} is loaded before this one; {suggestion(old, list(ids))}"
            raise document.error((*place, "replaces", index), fault)
        ids[old] = None
    if file := ids.get(rule.id):
        fault = f"{file} already has a rule {rule.id!r}. Choose another id, or list it under `replaces`"
        raise document.error((*place, "id"), fault)
    ids[rule.id] = rule.file


def _after_replacement(rules: Iterable[AnyRule]) -> tuple[list[AnyRule], dict[str, str]]:
    """The rules that are left, and what replaced each of the others. Only a rule in use replaces another."""
    left: dict[str, AnyRule] = {}
    replaced: dict[str, str] = {}
    for rule in rules:
        for old in rule.replaces:
            left.pop(old, None)
            replaced[old] = f"{replaced[old]}, {rule.id}" if old in replaced else rule.id
        left[rule.id] = rule
    return list(left.values()), replaced
