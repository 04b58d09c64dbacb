"""The other spellings of headers, units and words, which are kept in spellings.toml."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

_ACCENTS = re.compile(r"[\u0300-\u036f\u0640\u064b-\u065f\u0670]|(?<=\b\w)\.(?=\w\b)")
_WORD = re.compile(r"[\u4e00-\u9fff]+|[^\W_\u4e00-\u9fff]+")  # Chinese has no space before a unit in Latin letters


def words(header: str) -> list[str]:
    """A header's words, without accents, brackets and the dots of e.i.r.p."""
    text = unicodedata.normalize("NFKD", header[:200].replace("°", " deg ").replace("º", " deg "))
    return _WORD.findall(_ACCENTS.sub("", text))


@lru_cache(4096)
def header_key(header: str) -> str:
    """What is left of a header without its case, accents, spaces and punctuation."""
    return "".join(words(header)).lower()


def english_headers(column: str) -> list[str]:
    return list(_file()["headers"]["english"].get(column, ()))


def translated_headers(column: str) -> list[str]:
    tables = (table for language, table in _file()["headers"].items() if language != "english")
    return [spelling for table in tables for spelling in table.get(column, ())]


@cache
def unit_spellings() -> dict[str, str]:
    return {header_key(spelling): unit for unit, listed in _file()["units"].items() for spelling in listed}


@cache
def words_for(meaning: str) -> tuple[str, ...]:
    """The keys of one list under [words]."""
    return tuple(map(header_key, _file()["words"][meaning]))


@cache
def _file() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def is_slip_for(header: str, name: str) -> bool:
    """Whether a header is a name with two neighbouring letters swapped, or with one letter doubled or left out."""
    given, wanted = header_key(header), header_key(name)
    swapped = {wanted[:i] + wanted[i + 1] + wanted[i] + wanted[i + 2 :] for i in range(len(wanted) - 1)}
    changed = {wanted[:i] + wanted[i] * times + wanted[i + 1 :] for i in range(len(wanted)) for times in (0, 2)}
    return given != wanted and given in swapped | changed
