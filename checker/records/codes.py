"""Text columns that hold one of a few words."""

import re
from collections.abc import Callable, Mapping

from checker.records.arrays import map_texts
from checker.records.cells import Parsed
from checker.records.numbers import is_missing, plain

Code = Callable[[str], str | None]
_ALPHA5 = "ABCDEFGHJKLMNPQRSTUVWXYZ"  # 10 to 33; I and O are left out
_GROUND, _AIR = "ground terrestrial land fixed earth", "air aircraft airborne"


def catalogue_number(text: str) -> str:
    """A satellite's number in plain digits, from 00965, 965.0 or the Alpha-5 form A0001."""
    text = text.strip().upper()
    if re.fullmatch(rf"[{_ALPHA5}][0-9]{{4}}", text):
        return f"{_ALPHA5.index(text[0]) + 10}{text[1:]}"
    if match := re.fullmatch(r"0*([0-9]{1,9})(?:[.,]0*)?", text):
        return match[1]
    raise ValueError("is not a satellite catalogue number")


def one_of(**spellings: str) -> Code:
    words = {word: code for code, listed in spellings.items() for word in listed.split()}

    def read(text: str) -> str:
        if (word := re.sub(r"[\W_]+", "", plain(text).lower())) in words:
            return words[word]
        raise ValueError(f"is not one of {', '.join(spellings)}")

    return read


ASSIGNMENT_CODES: dict[str, Code] = {
    "platform": one_of(ground=_GROUND, air=_AIR, space="space satellite spacecraft"),
    "direction": one_of(tx="tx t transmit transmitter txrx rxtx both duplex", rx="rx r receive receiver receiveonly"),
    "norad_id": lambda text: ";".join(catalogue_number(part) for part in text.split(";") if part.strip()),
    "pattern": str.lower,
    **dict.fromkeys(("emission", "service", "status", "mask"), str),
}
STATION_CODES: dict[str, Code] = {
    "platform": one_of(ground=_GROUND, air=_AIR, gso="gso geo space satellite"),
    "pointing": one_of(omni="omni", fixed="fixed", flight="flight", leo="leo"),
    "pattern": str.lower,
    **dict.fromkeys(("pattern_file", "horizon_file"), str),
}


def read_codes(parsed: Parsed, codes: Mapping[str, Code]) -> None:
    """Put each code in its one spelling."""
    for name in [name for name in codes if name in parsed.values]:
        cells, read = parsed.values[name], codes[name]
        parsed.values[name], faults = map_texts(cells, lambda text: None if is_missing(text) else read(text))  # noqa: B023
        parsed.blame(name, cells, faults)
