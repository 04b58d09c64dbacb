"""Whether a JSON answer is only one page of a longer list."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from checker.errors import CheckerError
from checker.records.spellings import header_key

_MORE = frozenset(
    (
        *("exceededtransferlimit", "next", "nextlink", "odatanextlink", "nextpage", "nexturl", "nextpageurl"),
        *("nextpagetoken", "nexttoken", "nextcursor", "nextoffset", "nextrecordsurl", "continuationtoken", "hasmore"),
        *("hasnext", "hasnextpage", "more", "truncated", "istruncated", "incompleteresults"),
    )
)
_EARLIER = frozenset(
    ("previous", "prev", "previouspage", "prevpage", "prevpageurl", "hasprevious", "haspreviouspage", "offset", "skip")
)
_TOTAL = frozenset(
    (
        *("total", "count", "totalitems", "totalcount", "totalresults", "totalrecords", "totalrows", "totalelements"),
        *("totalfeatures", "totalsize", "odatacount", "numbermatched", "recordstotal", "hydratotalitems", "nhits"),
    )
)
_PAGES = frozenset(("totalpages", "pages", "pagecount", "lastpage", "numpages"))
_PAGE = frozenset(("page", "currentpage", "pagenumber"))


class PartOfList(CheckerError):
    """Raised after a page's last row. A caller that has all the pages may go on: see `are_all_pages`."""

    def __init__(self, name: str, sign: str, rows: int, total: int | None) -> None:
        super().__init__(
            f"{name} is only one page of a longer list: {sign}. Download every page and give them all, "
            "or export the whole register."
        )
        self.rows, self.total = rows, total


def check_whole(envelope: Mapping[str, Any], rows: int, name: str, documents: int = 1) -> None:
    """`envelope` holds the keys around the records. Of several documents in one file, it is the last one's."""
    entries = list(_entries(envelope))

    def number(keys: frozenset[str]) -> tuple[int, str]:
        counts = [(str(value), key) for key, value in entries if header_key(key) in keys]
        return max(((int(text), key) for text, key in counts if text.isdecimal() and len(text) < 19), default=(0, ""))

    def flags(keys: frozenset[str]) -> list[str]:
        return [key for key, value in entries if header_key(key) in keys and value and value not in ("false", "0")]

    (total, total_key), (pages, pages_key), (page, page_key) = number(_TOTAL), number(_PAGES), number(_PAGE)
    if total == rows and header_key(total_key) != "count":  # a `count` may be that of the page
        return
    more, earlier = flags(_MORE), flags(_EARLIER) + ([page_key] if page > 1 else [])
    if total > rows:
        sign = f"it has {rows:,} rows, and its '{total_key}' is {total:,}"
    elif pages > documents:
        sign = f"its '{pages_key}' is {pages:,}"
    elif more or (earlier and documents == 1):
        sign = f"its '{(more or earlier)[0]}' says that there are more rows"
    else:
        return
    raise PartOfList(name, sign, rows, total if total > rows else None)


def are_all_pages(parts: Sequence[PartOfList], json_inputs: int) -> bool:
    """True if the pages add up to their stated total, and False if that cannot be told. Stops if some are missing."""
    totals = {part.total for part in parts if part.total}
    if sum(part.rows for part in parts) < sum(totals) or (parts and json_inputs < 2):
        raise parts[0]
    return all(part.total for part in parts)


def _entries(envelope: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in envelope.items():
        if isinstance(value, dict):
            yield from _entries(value) if header_key(key) not in _MORE | _EARLIER else [(key, any(value.values()))]
        elif isinstance(value, list):  # links, as in OGC API
            yield from (
                (str(link["rel"]), link.get("href")) for link in value if isinstance(link, dict) and "rel" in link
            )
        else:
            yield key, value
