"""One scene of each family against the reference. `tests.evidence.sweep` runs many more."""

import pytest

from tests.evidence.families import FAMILIES
from tests.evidence.sweep import compare


@pytest.mark.parametrize("seed", range(len(FAMILIES)), ids=[", ".join(family) for family in FAMILIES])
def test_sums_match_and_comply_without_the_named_rows(seed):
    found = compare(seed)
    assert found.errors_db and max(map(abs, found.errors_db)) <= (1.0 if found.in_space else 0.5)
    assert found.left_db >= -0.1
    assert found.complies_again
