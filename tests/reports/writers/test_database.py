import json
from dataclasses import dataclass, field

import pyarrow as pa
import pytest

from checker.engine.results.tables import ASSIGNMENTS, FINDINGS
from checker.errors import CheckerError
from checker.reports.writers.database import writing_to
from checker.sources.formats.databases import connected
from tests.postgres import postgres_url  # noqa: F401

ODD_ID = "007'); DROP TABLE mine; --"


@dataclass
class Output:
    ids: list
    table_names: tuple = ("assignments", "findings")
    fails: bool = False
    summary: dict = field(default_factory=lambda: {"format_version": 1})

    def batches(self, name):
        for row, assignment_id in enumerate(self.ids, 1):
            record = {"row": row, "assignment_id": assignment_id, "verdict": "pass", "margin_db": 1.5}
            yield pa.RecordBatch.from_pylist([record], FINDINGS if name == "findings" else ASSIGNMENTS)
        if self.fails and name == "findings":
            raise CheckerError("interrupted")
        yield pa.RecordBatch.from_pylist([], FINDINGS if name == "findings" else ASSIGNMENTS)


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request, tmp_path):
    if request.param == "sqlite":
        return str(tmp_path / "out.db")
    server = request.getfixturevalue("postgres_url")
    run(server, f'CREATE SCHEMA "{tmp_path.name.lower()}"')
    return f"{server}?options=-csearch_path%3D{tmp_path.name.lower()}"


def write_to(output, url):
    with writing_to(output, url) as commit:
        commit()


def run(url, *statements):
    with connected(url, read_only=False) as connection, connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)
        rows = cursor.fetchall() if statement.startswith("SELECT") else None
        connection.commit()
    return rows


def test_a_scan_replaces_the_last_and_keeps_the_users_objects(url):
    run(url, "CREATE TABLE mine (a int)", "INSERT INTO mine VALUES (1)")
    write_to(Output(["old"], ("assignments", "findings", "changes")), url)
    run(url, "CREATE VIEW seen AS SELECT assignment_id, verdict, margin_db FROM spectrum_checker_findings")
    write_to(Output([ODD_ID, "é"]), url)
    assert run(url, "SELECT * FROM seen") == [(ODD_ID, "pass", 1.5), ("é", "pass", 1.5)]
    assert run(url, "SELECT * FROM spectrum_checker_changes") == []
    assert run(url, "SELECT * FROM mine") == [(1,)]
    assert json.loads(run(url, "SELECT summary FROM spectrum_checker_summary")[0][0]) == {"format_version": 1}


def test_a_failure_leaves_the_last_scan_whole(url):
    with pytest.raises(CheckerError, match="interrupted"):
        write_to(Output(["first"], fails=True), url)
    write_to(Output(["old"]), url)
    with pytest.raises(CheckerError, match="interrupted"):
        write_to(Output(["new"], fails=True), url)
    for name in ("assignments", "findings"):
        assert run(url, f"SELECT assignment_id FROM spectrum_checker_{name}") == [("old",)]


@pytest.mark.parametrize("name", ["findings", "tables"])
def test_someone_elses_table_is_not_touched(url, name):
    run(url, f"CREATE TABLE spectrum_checker_{name} (a int)", f"INSERT INTO spectrum_checker_{name} VALUES (1)")
    with pytest.raises(CheckerError, match="did not create"):
        write_to(Output(["A"]), url)
    assert run(url, f"SELECT * FROM spectrum_checker_{name}") == [(1,)]


def test_an_empty_scan_and_a_later_version(url):
    write_to(Output([]), url)
    assert run(url, "SELECT * FROM spectrum_checker_assignments") == []
    run(url, "UPDATE spectrum_checker_tables SET format_version = 2")
    with pytest.raises(CheckerError, match="Upgrade"):
        write_to(Output([]), url)


def test_a_file_that_is_no_database_is_kept(tmp_path):
    (path := tmp_path / "notes.txt").write_text("my notes\n" * 100)
    with pytest.raises(CheckerError, match="not a SQLite database"):
        write_to(Output(["A"]), str(path))
    assert path.read_text() == "my notes\n" * 100


def test_tables_of_the_first_release_gain_the_new_columns_and_keep_their_views(url):
    class Earlier(Output):
        def batches(self, name):
            for batch in super().batches(name):
                batch = batch.drop_columns(["name", "licence", "margin_db"])
                yield batch.append_column("waiver", pa.array(["agreed"] * batch.num_rows, pa.string()))

    write_to(Earlier(["old"]), url)
    run(url, "CREATE VIEW seen AS SELECT assignment_id, verdict, waiver FROM spectrum_checker_findings")
    for _ in range(2):
        write_to(Output(["new"]), url)
    assert run(url, "SELECT * FROM seen") == [("new", "pass", None)]
    assert run(url, "SELECT margin_db, licence FROM spectrum_checker_findings") == [(1.5, None)]
