import csv
import gzip
import hashlib
import io
import json
import random
import zipfile
from datetime import date, datetime
from xml.sax.saxutils import escape

import openpyxl
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet
import pytest

from checker.errors import CheckerError
from checker.sources.io import limits, text

HEADER = ["ID", "Frequency (MHz)", "Lat", "Lon", "Licensee"]
BODY = [["007", 402.5, -0.25, 5.5, "Société; Inventée"], ["NA", 1680.125, 52.5, -75.0, 'Two\nlines, "quoted"']]
RECORDS = [dict(zip(HEADER, row, strict=True)) for row in BODY]
NAMES = ("assignment_id", "frequency_mhz", "latitude_deg", "longitude_deg", "licensee")


def table(rows=(HEADER, *BODY), **options):
    out = io.StringIO()
    csv.writer(out, **options).writerows(rows)
    return out.getvalue()


def zipped(**files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def workbook(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def ods():
    def cell(value):
        kind = (
            'office:value-type="string"'
            if isinstance(value, str)
            else f'office:value-type="float" office:value="{value}"'
        )
        lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in str(value).split("\n"))
        return f"<table:table-cell {kind}>{lines}</table:table-cell>"

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in (HEADER, *BODY))
    content = f'<office:document-content><table:table table:name="a">{rows}</table:table></office:document-content>'
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped(mimetype=kind, **{"content.xml": content, "META-INF/manifest.xml": "<manifest/>"})


def columnar(write):
    out = io.BytesIO()
    write(pa.Table.from_pylist(RECORDS), out)
    return out.getvalue()


def feature(record):
    point = {"type": "Point", "coordinates": [record["Lon"], record["Lat"]]}
    properties = {key: record[key] for key in ("Frequency (MHz)", "Licensee")}
    return {"type": "Feature", "id": record["ID"], "geometry": point, "properties": properties}


COMMAS = [[str(cell).replace(".", ",") for cell in row] for row in BODY]
FORMS = {
    "plain": table(),
    "no last line end": table().rstrip(),
    "old Mac": table(lineterminator="\r"),
    "tabs": table(delimiter="\t"),
    "bars": table(delimiter="|", quoting=csv.QUOTE_ALL),
    "European": table([["Registre, été"], [], HEADER, COMMAS[0], [""] * 5, COMMAS[1]], delimiter=";").encode("cp1252"),
    "sep line": "sep=;\n" + table(delimiter=";"),
    "row of units": table([["ID", "Frequency", *HEADER[2:]], ["", "MHz", "°", "°", "text"], *BODY]),
    "trailing separators": table([HEADER, *([*row, ""] for row in BODY)]),
    **{encoding: table().encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "gzip": gzip.compress(table().encode()),
    "zip": zipped(**{"a/b.csv": table(), "README.txt": "x", "__MACOSX/._b.csv": "x"}),
    "xlsx": workbook(
        notes=[["About"]], data=[[], [None, "Title"], [None, *HEADER], [], *([None, *row] for row in BODY)]
    ),
    "zipped xlsx": zipped(**{"a.xlsx": workbook(data=[HEADER, *BODY])}),
    "ods": ods(),
    "json": json.dumps(RECORDS, indent=1),
    "json envelope": json.dumps({"count": 2, "results": RECORDS, "links": [{"next": None}]}),
    "json own key": json.dumps({"transmitters": RECORDS}),
    "json lists": json.dumps({"columns": HEADER, "data": BODY}),
    "json lines": "\n".join(map(json.dumps, RECORDS)),
    "geojson": json.dumps({"type": "FeatureCollection", "features": list(map(feature, RECORDS))}),
    "parquet": columnar(pyarrow.parquet.write_table),
    "feather": columnar(pyarrow.feather.write_feather),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_rows(read, save, form):
    path = save(FORMS[form], "export")
    rows = read(path)
    assert [[row[name] for name in NAMES] for row in rows] == BODY
    assert rows["problem"] == [None, None]
    assert (rows.info.rows, rows.info.paths) == (2, (path,))
    assert rows.info.sha256 == hashlib.sha256(path.read_bytes()).hexdigest()


@pytest.mark.parametrize(
    "form", ["gzip", "zip", "xlsx", "json", "json lines", "geojson", "parquet", "feather", "plain"]
)
def test_a_truncated_file_stops_the_job(read, save, form):
    with pytest.raises(CheckerError, match=r"export.* cut short"):
        read(save(FORMS[form][:-15], "export"))


@pytest.mark.parametrize(
    ("content", "why"),
    [
        ("", "is empty"),
        (bytes(range(256)), "not text"),
        ("<html>\n<body>Sign in</body>", "web page"),
        (zipped(**{"a.csv": "a", "b.csv": "b"}), r"2 files \(a.csv, b.csv\)"),
        (zipped(**{"a.zip": FORMS["zip"]}), "archive inside an archive"),
        (workbook(a=[HEADER], b=[HEADER]), "several sheets"),
        (json.dumps({"ID": ["A"], "Frequency (MHz)": [402]}), "not a list of records"),
        (json.dumps({"crs": {"name": "EPSG:27700"}, "features": [feature(RECORDS[0])]}), "not in WGS84"),
        ("id,frequency_mhz,frequency_mhz\nA,1,2\n", "could both be"),
        ("id,Frequency,Frequency\nA,1 MHz,2 MHz\n", "two columns are named"),
        ("id,frequency_mhz\nA," + "9" * 2_000_000, "1 MiB"),
        ('[{"id": "' + "9" * 4_000_000 + '"}]', "1 MiB"),
        ("[" * 100_000, "32 levels"),
        ('[{"a":' + "[" * 40 + "]" * 40 + "}]", "32 levels"),
        ("id,frequency_mhz" + ",x" * 3000, "2,000 columns"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_refusals_name_the_cause(read, save, content, why):
    with pytest.raises(CheckerError, match=why):
        read(save(content))


def test_archives_may_not_expand_without_end(read, save, monkeypatch):
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED_BYTES", 1000)
    content = b"id,frequency_mhz\n" + b"A,1\n" * 500_000
    for packed in (gzip.compress(content), zipped(a=content)):
        with pytest.raises(CheckerError, match="200 times its size"):
            read(save(packed))


def test_a_far_cell_is_refused_before_the_sheet_is_loaded(read, tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["CZZ20000"] = "x"
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(CheckerError, match="20,000 rows by 2,730 columns"):
        read(tmp_path / "far.xlsx")


def test_an_old_workbook(read, samples):
    assert read(samples / "table.xls") == read(samples / "table.csv")


def test_a_sheet_keeps_dates_ids_and_line_numbers(read, save):
    sheet = [[], ["id", "frequency_mhz", "valid_to"], [12, 402, datetime(2030, 2, 1)], [], [13, "x", date(2031, 3, 4)]]
    rows = read(save(workbook(old=sheet, Assignments=sheet), "in.xlsx"))
    assert (rows["assignment_id"], rows["valid_to"]) == (["12", "13"], [date(2030, 2, 1), date(2031, 3, 4)])
    assert rows[1]["problem"].startswith("in.xlsx, row 2 (line 5): frequency_mhz 'x'")
    assert "and not 'old'" in rows.info.warnings[0]


def test_a_broken_record_keeps_its_row_and_swallows_no_other(read, save):
    rows = read(save('id,licensee,frequency_mhz\nA,x,1\nB,"stray,2\n\nC,y,3\nD,Smith, Jones,4\nE,5\nF,z",6\n'))
    assert rows["assignment_id"] == list("ABCDEF")
    assert rows["frequency_mhz"] == [1, None, 3, None, None, 6]
    assert rows[1]["problem"].startswith("in.csv, row 2 (line 3): a quote is never closed")
    assert rows[3]["problem"].startswith("in.csv, row 4 (line 6): it has 4 cells, and 3 are expected")


def test_a_broken_json_line_and_a_repeated_key_are_invalid_rows(read, save):
    rows = read(
        save('{"id":"A","frequency_mhz":1,"eirp_dbw":NaN}\n{"id":\n{"id":"C","frequency_mhz":1,"frequency_mhz":2}\n')
    )
    assert [bool(problem) for problem in rows["problem"]] == [False, True, True]
    assert "(line 2)" in rows[1]["problem"]


def test_a_code_page_is_never_chosen_in_silence(read, save):
    name = "Государственная радиочастотная служба связи"
    rows = read(save(f"id,frequency_mhz,licensee\nA,1,{name}\n".encode("cp1251")))
    assert rows["licensee"] == [name]
    assert "read as cp1251" in rows.info.warnings[0]


@pytest.mark.parametrize("seed", range(6))
def test_rows_do_not_depend_on_where_blocks_end(read, save, monkeypatch, seed):
    rng = random.Random(seed)
    body = [[f"R{n}", n + 1.5, "a" + "".join(rng.choices('ab é,;"\n', k=rng.randrange(8))) + "z"] for n in range(400)]
    content = table([["id", "frequency_mhz", "licensee"], *body]).encode(rng.choice(["utf-8", "utf-16", "cp1252"]))
    monkeypatch.setattr(text, "BLOCK_BYTES", rng.randrange(100, 900))
    monkeypatch.setattr(limits, "RECORD_BYTES", 90)
    rows = read(save(content))
    assert [[row["assignment_id"], row["frequency_mhz"], row["licensee"]] for row in rows] == body


def test_json_longer_than_its_buffer(read, save, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_BYTES", 333)
    monkeypatch.setattr(limits, "RECORD_BYTES", 200)
    monkeypatch.setattr(limits, "BATCH_ROWS", 64)
    records = [{"id": f"é {n}", "frequency_mhz": n + 0.5} for n in range(300)] + [{"id": "last", "eirp_dbw": 3}]
    rows = read(save(json.dumps({"items": records}, indent=0, ensure_ascii=False)))
    assert rows["assignment_id"] == [record["id"] for record in records]
    assert rows[-1]["problem"] == "in.csv, row 301 (line 1203): frequency_mhz is empty"


@pytest.mark.parametrize(
    ("header", "page"),
    [
        ("天线高度(m)", "gbk"),
        ("天線高度(m)", "cp950"),
        ("высота антенны (м)", "cp1251"),
        ("ارتفاع الهوائي (m)", "cp1256"),
    ],
)
def test_a_known_header_settles_the_code_page_of_a_short_file(read, save, header, page):
    assert read(save(f"id,frequency_mhz,{header}\nA,403,400\n".encode(page)))["height_m"] == [400]
