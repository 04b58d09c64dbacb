"""A long list of names, shortened for a message."""

from collections.abc import Sequence


def first_few(names: Sequence[object], most: int = 10, *, total: int | None = None) -> str:
    """Such as "a, b and 3 more". Give `total` if `names` holds only the start of the list."""
    shown = names[:most]
    rest = (len(names) if total is None else total) - len(shown)
    return ", ".join(map(str, shown)) + (f" and {rest:,} more" if rest else "")
