"""Latitudes and longitudes: decimal, or degrees, minutes and seconds."""

import re

from checker.records.numbers import plain

_SYMBOLS = str.maketrans({"º": "°", "˚": "°", "′": "'", "‘": "'", "´": "'", "`": "'", "″": '"', "”": '"', "“": '"'})
_PART = r"(\d{1,3}(?:\.\d*)?|\.\d+)"
_ANGLE = re.compile(
    rf"""{_PART} ?(?:°|DEG|D)?(?:(?:(?<![\d.])|[:-]) ?{_PART} ?(?:'|MIN|M)?
    (?:(?:(?<![\d.])|[:-]) ?{_PART} ?(?:"|''|SEC)?)?)?""".replace("\n    ", "")
)
_PACKED = re.compile(r"(\d{2,3})(\d\d)(\d\d(?:\.\d+)?)")  # 453015N
_PACKED_MINUTES = {"NS": re.compile(r"(\d\d)(\d\d(?:\.\d+)?)"), "EW": re.compile(r"(\d{2,3})(\d\d(?:\.\d+)?)")}  # 4530N
_LETTER_INSIDE = re.compile(r"(\d{1,3}) ?([NSEW]) ?(\d\d(?:\.\d+)?)(?: ?(\d\d(?:\.\d+)?))?")  # 45N3015, 45N30
EAST_INSIDE = r"^\s*\d{1,3}(E\d\d|[Ee]\d{4})"  # 038E4530, which a program would take for a power of ten
_WORDS = re.compile(r"(?<=N)ORTH|(?<=S)OUTH|(?<=E)AST|(?<=W)EST")
_UNREADABLE = "is not a coordinate such as -45.5 or 45°30'00\"S"


def parse_coordinate(text: str, hemispheres: str) -> float:
    """Degrees. `hemispheres` is NS or EW. The sign is read from the text, since -0 degrees has none as a number."""
    if len(text) > 60:
        raise ValueError(_UNREADABLE)
    text = " ".join(plain(text.translate(_SYMBOLS)).removeprefix("'").replace(",", ".").split())
    # In 45d30m15s the last letter is a unit.
    text = _WORDS.sub("", re.sub(r"(m ?[\d.]+ ?)s(?![a-z])", r'\1"', text).upper())
    if inside := _LETTER_INSIDE.fullmatch(text):
        text = inside.expand(r"\1 \3 \4 \2")
    match = re.fullmatch(r"([NSEW]?) ?([+-]?) ?(.*?) ?((?<!MI)[NSEW]|)", text)
    assert match  # every part may be empty
    before, sign, body, after = match.groups()
    letter = before + after
    parts = _ANGLE.fullmatch(body)
    if letter and not parts:
        parts = _PACKED.fullmatch(body) or _PACKED_MINUTES[hemispheres].fullmatch(body)
    if not parts or len(letter) > 1:
        raise ValueError(_UNREADABLE)
    if letter and letter not in hemispheres:
        raise ValueError(f"has {letter} where {hemispheres[0]} or {hemispheres[1]} belongs")
    if sign and letter and (sign == "-") != (letter == hemispheres[1]):
        raise ValueError("has a sign that contradicts its hemisphere")
    given = [part for part in parts.groups() if part]
    values = [float(part) for part in given]
    if any(value % 1 for value in values[:-1]):
        raise ValueError(_UNREADABLE)
    if any(value >= 60 for value in values[1:-1]) or any(value > 60 for value in values[1:]):  # 60.0 is 59.96 rounded
        raise ValueError("has 60 or more minutes or seconds")
    degrees = sum(value / 60**place for place, value in enumerate(values))
    return -degrees if sign == "-" or letter == hemispheres[1] else degrees
