import numpy as np
import pyarrow as pa
import pytest

from checker.records import arrays
from checker.records.text import clean_text, holds


@pytest.mark.parametrize("start", [0, 1, 3, 9, 12])
def test_conversions_of_slices_agree_with_pyarrows_own(start):
    numbers, flags = pa.array([1.5, None, -2] * 4)[start:], pa.array([True, None, False] * 4)[start:]
    np.testing.assert_array_equal(arrays.to_floats(numbers), numbers.to_numpy(zero_copy_only=False))
    assert arrays.to_mask(flags).tolist() == [bool(flag) for flag in flags.to_pylist()]
    assert arrays.from_floats(arrays.to_floats(numbers)).equals(numbers)


def test_text_is_cleaned_by_its_own_slice():
    cells = pa.array([" a ", "b", "", None, "'=1"])
    assert clean_text(cells).to_pylist() == ["a", "b", None, None, "=1"]
    assert (holds(cells[1:3], b"a", b"="), clean_text(cells[1:3]).to_pylist()) == (False, ["b", None])
