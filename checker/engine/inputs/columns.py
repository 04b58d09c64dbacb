"""Columns of the canonical table, as the engine holds them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from checker.arrays import Indices, Integers, Mask
from checker.records.chunks import integers, whole


class Labels(NamedTuple):
    """A column of text, as indices into its distinct values. Index 0 is the empty text."""

    codes: Integers
    texts: tuple[str, ...]

    def where(self, test: Callable[[str], bool], emitter: Indices | slice = slice(None)) -> Mask:
        return np.array([test(text) for text in self.texts])[self.codes[emitter]]

    def equal(self, text: str) -> Mask:
        return self.where(lambda each: each == text)


def labels(column: pa.ChunkedArray) -> Labels:
    if column.null_count == len(column):
        return Labels(np.zeros(len(column), np.int32), ("",))
    encoded = whole(column).dictionary_encode()
    return Labels(integers(encoded.indices).astype(np.int32) + 1, ("", *encoded.dictionary.to_pylist()))
