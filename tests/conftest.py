import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def reference_data():
    """The folder of validation data, real exports and acceptance cases, which is not part of the project."""
    folder = os.environ.get("CHECKER_REFERENCE_DATA")
    if not folder:
        pytest.skip("CHECKER_REFERENCE_DATA is not set")
    return Path(folder).resolve()
