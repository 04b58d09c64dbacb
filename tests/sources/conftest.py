import shutil
from pathlib import Path

import pytest

from checker.sources.assignments import AssignmentSource
from checker.sources.builtin import register_readers

READERS = {reader.name: reader for reader in register_readers()}


class Rows(list):
    """Canonical rows as dicts, with the source's `info`."""

    def __getitem__(self, key):
        return [row[key] for row in self] if isinstance(key, str) else super().__getitem__(key)


@pytest.fixture(scope="session")
def read():
    def read(source, readers=READERS, **options):
        batches = AssignmentSource(source, readers=readers, **options)
        rows = Rows(row for batch in batches for row in batch.to_pylist())
        rows.info = batches.info
        return rows

    return read


@pytest.fixture
def save(tmp_path):
    def save(content, name="in.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def samples(tmp_path):
    """A copy of the invented samples, which a test may change."""
    return Path(shutil.copytree(Path(__file__).parents[2] / "fixtures/registers", tmp_path / "samples"))
