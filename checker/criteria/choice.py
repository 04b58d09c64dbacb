"""Which rules a scan applies: `--enable` and `--ignore`, by prefix of the rule's id."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from checker.criteria.document import suggestion
from checker.errors import CheckerError

Prefixes = str | Iterable[str] | None


@dataclass(frozen=True)
class Choice:
    enable: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()

    @classmethod
    def of(cls, enable: Prefixes, ignore: Prefixes) -> "Choice":
        """Each text may hold several prefixes, separated by commas."""
        return cls(_prefixes(enable, "--enable"), _prefixes(ignore, "--ignore"))

    def check(self, rule_ids: Sequence[str]) -> None:
        """A prefix that matches no rule is an error."""
        for option, prefixes in (("--enable", self.enable), ("--ignore", self.ignore)):
            for prefix in prefixes:
                if not any(rule_id.startswith(prefix) for rule_id in rule_ids):
                    families = [rule_id.split("-")[0] for rule_id in rule_ids]
                    hint = suggestion(prefix, list(dict.fromkeys([*families, *rule_ids])))
                    raise CheckerError(f"{option} {prefix}: no rule's id begins with this; {hint}.")

    def enables(self, rule_id: str) -> bool:
        return _longest(self.enable, rule_id) > 0

    def ignores(self, rule_id: str) -> bool:
        """Where both options match, the longer prefix decides. With equal prefixes, the rule is ignored."""
        return _longest(self.ignore, rule_id) >= max(_longest(self.enable, rule_id), 1)


def _longest(prefixes: Iterable[str], rule_id: str) -> int:
    return max((len(prefix) for prefix in prefixes if rule_id.startswith(prefix)), default=0)


def _prefixes(given: Prefixes, option: str) -> tuple[str, ...]:
    found: list[str] = []
    for text in [given] if isinstance(given, str) else given or ():
        if not (words := str(text).lower().replace(",", " ").split()):
            raise CheckerError(f"{option} needs the start of a rule's id. `spectrum-checker rules list` shows the ids.")
        found += words
    return tuple(dict.fromkeys(found))
