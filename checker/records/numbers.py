"""Numbers as people type them: either decimal mark, grouped digits, a unit behind."""

import re
import unicodedata

MISSING = frozenset(("", "-", "--", "?", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "none", "\\n"))

AMBIGUOUS_MARK = "is ambiguous: '{}' may mark decimals or thousands (retype it, or set `decimal` in a mapping)"
_PLAIN = str.maketrans(
    {
        **dict.fromkeys("‐‑‒–—―−﹣－", "-"),
        **dict.fromkeys("’\u066c", "'"),
        **dict.fromkeys("\u200b\ufeff\u200e\u200f\u061c\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"),
        "\u066b": ".",
    }
)
_NUMBER = re.compile(r"([+-]?) ?([0-9.,' ]*[0-9][.,]?)([eE][+-]?[0-9]{1,3})? ?((?:[^\W\d_]|°)[^\d]*)?")
_RANGE = re.compile(
    r"([0-9][0-9.,' ]*?) ?([^\W\d_]*?) ?(?:-|\.\.\.?|~| to | à | a | bis ) ?([0-9][0-9.,' ]*?) ?([^\W\d_]*)"
)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 1,680 may be 1680 or 1.68
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?")


def western(text: str) -> str:
    """With the digits 0 to 9 and a plain minus sign, and without direction marks."""
    text = re.sub(r"(?<=\u066b\d{3})(?!\d)", "0", text)  # the Arabic decimal mark never marks thousands
    return re.sub(r"(?![0-9])\d", lambda digit: str(int(digit[0])), text.translate(_PLAIN))


def plain(text: str) -> str:
    """`western`, and without special spaces and wide letters."""
    return (text if text.isascii() else unicodedata.normalize("NFKC", western(text))).strip()


def is_missing(text: str) -> bool:
    return plain(text).lower() in MISSING


def split_range(text: str) -> tuple[str, str] | None:
    """The two ends of 401-403 MHz, each with the unit."""
    match = _RANGE.fullmatch(plain(text)) if len(text) < 100 else None
    return (f"{match[1]} {match[2] or match[4]}", f"{match[3]} {match[4]}") if match else None


def parse_number(text: str, meanings: dict[str, str]) -> tuple[float, str]:
    """The value, and the unit behind it if any. A ValueError says what is wrong, as in "is not a number"."""
    text = plain(text).removeprefix("'")
    if text.lower().lstrip("+-") in ("inf", "infinity", "∞"):
        return float("inf"), ""
    match = _NUMBER.fullmatch(text) if len(text) < 100 else None
    if not match:
        raise ValueError("is not a number")
    sign, digits, exponent, unit = match.groups("")
    if not exponent and _EITHER.fullmatch(digits):
        meaning = meanings[digits[-4]]
        if meaning == "unknown":
            raise ValueError(AMBIGUOUS_MARK.format(digits[-4]))
        digits = digits.replace(digits[-4], "." if meaning == "decimal" else "")
    elif re.fullmatch(r"\d*[.,]?\d*", digits):
        digits = digits.replace(",", ".")
    elif grouped := _GROUPED.fullmatch(digits):
        digits = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    else:
        raise ValueError("is not a number")
    return float(sign + digits + exponent), unit
