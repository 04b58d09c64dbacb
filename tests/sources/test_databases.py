import sqlite3
from contextlib import closing
from datetime import date

import pytest

from checker.errors import CheckerError
from checker.sources.formats.databases import connected
from checker.sources.io import limits
from tests.postgres import PASSWORD, postgres_url  # noqa: F401


@pytest.fixture
def database(tmp_path):
    path = tmp_path / "my #1?.db"
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute('CREATE TABLE links (id, "Frequency (GHz)", eirp_dbw)')
        rows = [(1, 8, None), (2, 8, None), ("007", 0.40212345678, 3.5), (4, "x", 1)]
        connection.executemany("INSERT INTO links VALUES (?, ?, ?)", rows)
    return path


def test_sqlite_columns_may_change_type_between_batches(read, database, monkeypatch):
    monkeypatch.setattr(limits, "BATCH_ROWS", 2)
    rows = read(database)
    assert rows["assignment_id"] == ["1", "2", "007", "4"]
    assert (rows["frequency_mhz"], rows["eirp_dbw"]) == ([8000, 8000, 402.12345678, None], [None, None, 3.5, 1])
    assert len(read(f"sqlite:///{database}", query="SELECT * FROM links WHERE eirp_dbw > 2; ")) == 1
    assert read(database, query="SELECT * FROM links WHERE 0 -- none") == []


@pytest.mark.parametrize(
    "query", ["DELETE FROM links", "SELECT 1); DELETE FROM links; SELECT (1", "SELECT * FROM absent"]
)
def test_sqlite_is_only_read(read, database, query):
    before = database.read_bytes()
    with pytest.raises(CheckerError, match="my #1"):
        read(database, query=query)
    assert database.read_bytes() == before


def test_what_needs_or_forbids_a_query(read, database, samples, save):
    with pytest.raises(CheckerError, match="malformed"):
        read(save(database.read_bytes()[:4096], "cut.db"))
    with closing(sqlite3.connect(database)) as connection:
        connection.execute("CREATE TABLE sites (id)")
    with pytest.raises(CheckerError, match=r"links, sites.*--query"):
        read(database)
    with pytest.raises(CheckerError, match="--query needs"):
        read(samples / "table.csv", query="SELECT 1")


def test_other_urls_are_refused_without_their_password(read):
    with pytest.raises(CheckerError, match=r"mysql://u:\*\*\*@127.0.0.1/db: only postgresql"):
        read("mysql://u:s3cret@127.0.0.1/db")


def test_postgresql(read, postgres_url):  # noqa: F811
    with connected(postgres_url, read_only=False) as connection, connection.cursor() as cursor:
        cursor.execute("CREATE TABLE assignments (id varchar(9), frequency_mhz numeric(12,5), lat real, valid_to date)")
        cursor.execute("INSERT INTO assignments VALUES ('007', 406.0125, 52.1, '2030-01-31'), ('8', NULL, 1, NULL)")
        cursor.execute("CREATE SEQUENCE counter")
        connection.commit()
    rows = read(postgres_url)
    assert [rows[0][name] for name in ("assignment_id", "frequency_mhz", "latitude_deg")] == ["007", 406.0125, 52.1]
    assert (rows[0]["valid_to"], rows.info.format) == (date(2030, 1, 31), "postgresql")
    assert "row 2" in rows[1]["problem"]
    assert PASSWORD not in repr(rows) + repr(rows.info)
    uuid = "123e4567-e89b-12d3-a456-426614174000"
    assert read(postgres_url, query=f"SELECT '{uuid}'::uuid AS id, 1 AS frequency_mhz")["assignment_id"] == [uuid]
    with pytest.raises(CheckerError, match="read-only"):
        read(postgres_url, query="SELECT nextval('counter') AS id, 1 AS frequency_mhz")
    with pytest.raises(CheckerError, match="division by zero"):
        read(postgres_url, query="SELECT n AS id, 1 / (50 - n) AS frequency_mhz FROM generate_series(1, 99) n")


@pytest.mark.parametrize("password", ["wr0ng", "wr0ng%zz", "wr0ng@x"])
def test_a_refused_password_is_not_shown(read, postgres_url, password):  # noqa: F811
    with pytest.raises(CheckerError) as error:
        read(postgres_url.replace(PASSWORD, password))
    assert "wr0ng" not in str(error.value)
    assert error.value.__cause__ is None


def test_a_materialized_view_is_found(read, postgres_url):  # noqa: F811
    url = f"{postgres_url}?options=-csearch_path%3Dviews"
    with connected(url, read_only=False) as connection, connection.cursor() as cursor:
        cursor.execute("CREATE SCHEMA views")
        cursor.execute("CREATE TABLE links AS SELECT 'table'::text AS id, 403 AS frequency_mhz")
        cursor.execute("CREATE MATERIALIZED VIEW assignments AS SELECT 'view'::text AS id, 403 AS frequency_mhz")
        connection.commit()
    assert read(f" jdbc:{url}")["assignment_id"] == ["view"]


def test_a_geopackage_is_read_without_its_geometry_and_its_own_tables(read, tmp_path):
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as connection, connection:
        for name in ("gpkg_contents", "gpkg_spatial_ref_sys", "rtree_links_geom_node"):
            connection.execute(f"CREATE TABLE {name} (a)")
        connection.execute("CREATE TABLE links (geom POINT, photo BLOB, id, licensee, frequency_mhz)")
        rows = [(b"GP\0\1\xe6\x10", b"\xff\xd8\xff", "A", "Zoë".encode(), 403), (None, None, "B", None, b"403\0\1")]
        connection.executemany("INSERT INTO links VALUES (?, ?, ?, ?, ?)", rows)
    rows = read(tmp_path / "a.gpkg")
    assert (rows["licensee"], rows["frequency_mhz"]) == (["Zoë", None], [403, None])
    assert rows.info.unused_columns == ["geom", "photo"]
    assert "BLOB" in rows[1]["problem"]
