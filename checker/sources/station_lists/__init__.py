"""The built-in lists of stations, which `--stations builtin:NAME` selects. Each is a stations file in this folder."""

from dataclasses import dataclass
from pathlib import Path

from checker.errors import CheckerError

PREFIX = "builtin:"


@dataclass(frozen=True)
class StationList:
    name: str
    assumptions: tuple[str, ...]  # for each finding at its stations
    warning: str

    @property
    def path(self) -> Path:
        return Path(__file__).with_name(f"{self.name.removeprefix(PREFIX)}.csv")


_LISTS = (
    StationList(
        "builtin:us88",
        ("station-type-assumed",),
        "Footnote US88 does not describe the antennas of builtin:us88, so their type, gain and height (10 m) are "
        "assumed. The built-in rules protect only 1675 to 1690 MHz and 1698 to 1710 MHz of their bands.",
    ),
)


def find(name: str) -> StationList | None:
    """The list of that name. None if the name does not start with `builtin:`."""
    wanted = name.strip().lower()
    if not wanted.startswith(PREFIX):
        return None
    for entry in _LISTS:
        if entry.name == wanted:
            return entry
    raise CheckerError(f"There is no list {name!r}. The built-in lists are: {', '.join(e.name for e in _LISTS)}.")
