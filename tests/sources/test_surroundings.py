"""Nothing around or beside a table vanishes. All values are invented."""

import csv
import io
import json
import zipfile

import openpyxl
import pyarrow as pa
import pytest

import checker
from checker.errors import CheckerError
from checker.records.columns import Column
from checker.sources.tables import read_table

HEADER = "id,frequency_mhz,eirp_dbw,lat,lon,height_m"
ROW = "A,403.1,3,52.1,5.2,20"


@pytest.fixture(params=["csv", "xlsx"])
def lines(request, read, tmp_path):
    """Reads lines of CSV, or the same cells in a workbook."""

    def lines(*given):
        path = tmp_path / f"in.{request.param}"
        if request.param == "csv":
            path.write_text("\n".join(given) + "\n", encoding="utf-8")
        else:
            book = openpyxl.Workbook()
            for row in csv.reader(given):
                book.active.append([cell or None for cell in row])
            book.save(path)
        return read(path)

    return lines


@pytest.mark.parametrize("parts", ["Deg,Min,Sec,N/S,Deg,Min,Sec,E/W", "°,',″,,°,',″,"])
def test_a_header_in_two_rows(lines, parts):
    rows = lines("id,frequency_mhz,Latitude,,,,Longitude,,,", f",,{parts}", "A,403.1,52,54,30,S,5,56,10,W")
    assert (rows[0]["latitude_deg"], rows[0]["longitude_deg"]) == pytest.approx((-52.908333, -5.936111))
    assert (rows["problem"], rows.info.unused_columns) == ([None], [])


def test_groups_above_the_header(lines):
    upper, lower = "ID,Frequency (MHz),,Transmitter,,,Receiver,,", ",Low,High,Lat,Lon,Gain (dBi),Lat,Lon,Height (m)"
    (row,) = lines(upper, lower, "A,401,403,0,10,40,0,11,99")
    assert [row[name] for name in ("frequency_mhz", "longitude_deg", "azimuth_deg", "height_m")] == [402, 10, 90, None]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("lat,,lon,", "33.4,S,70.6,W"),
        (",lat,,lon", "S,33.4,W,70.6"),
        ("lat,Hemisphere,lon,Hemisphere", "33.4,South,70.6,West"),
        ("lat,S/N,lon,W/E", "33.4,S,70.6,W"),
        ("lat,lon,licensee,Hemisphere", "33.4,70.6,x,SW"),
        ("lat,lon,,", "-33.4,70.6,S,W"),
    ],
)
def test_a_clear_hemisphere_is_applied(lines, header, cells):
    (row,) = lines(f"id,frequency_mhz,licence,{header}", f"A,403.1,L,{cells}")
    assert (row["latitude_deg"], row["longitude_deg"], row["problem"]) == (-33.4, -70.6, None)


@pytest.mark.parametrize(
    ("header", "cells", "named"),
    [
        ("lat,Q,lon", "33.4,S,70.6", "'S' in the column 'Q'"),
        ("lat,lon,licensee,P,Q", "33.4,70.6,x,S,W", "'W' in the column 'Q'"),
        ("lat,lon,licensee,", "33.4,70.6,x,S", "'S' in the column with no header"),
        ("lat,,lon", "-33.4,N,70.6", "contradicts"),
        ("lat,,,lon", "52,54,30,5", "'54' in the column with no header after 'lat'"),
        ("lat,Min,Sec,lon", "52,0,30,5", "'30' in the column 'Sec'"),
        ("lat,Unnamed: 3,lon", "52,54,5", "'54' in the column 'Unnamed: 3'"),
        ("eirp_dbw,", "3,5", "may be a part of eirp_dbw"),
        ("height_m,", "100,ft", "'ft' in the column with no header"),
        ("height_m,licensee,Height unit", "100,x,ft", "'ft' in the column 'Height unit'"),
        ("frequency_unit", "GHz", "'GHz' in the column 'frequency_unit'"),
        ("height_m,heightType", "450,AMSL", "'AMSL' in the column 'heightType'"),
        ("height_m,Height reference", "450,2", "'2' in the column 'Height reference'"),
        ("height_m,Datum", "450,above sea level", "in the column 'Datum'"),
        ("eirp_dbw,Power type", "3,ERP", "'ERP' in the column 'Power type'"),
        ("lat,lon,Datum", "52.1,5.2,ED50", "'ED50'"),
    ],
)
def test_a_column_that_may_change_a_value_makes_the_row_invalid(lines, header, cells, named):
    assert named in lines(f"id,frequency_mhz,{header}", f"A,403.1,{cells}")[0]["problem"]


def test_a_height_above_sea_level_is_converted_where_the_ground_is_known(lines):
    rows = lines("id,frequency_mhz,height_m,heightType,ground_elevation_m", "A,1,450,AMSL,420", "B,1,45,AGL,420")
    assert (rows["height_m"], rows["problem"]) == ([30, 45], [None, None])


def test_harmless_columns_are_listed(lines):
    rows = lines(f",{HEADER},Region,Fee,Height unit,Notes,", f"1,{ROW},S,120,m,site is 90 m AMSL,renewed by post")
    assert (rows["latitude_deg"], rows["problem"]) == ([52.1], [None])
    assert rows.info.unused_columns[:4] == ["Region", "Fee", "Height unit", "Notes"]
    assert ["no header" in name for name in rows.info.unused_columns[4:]] == [True, True]


@pytest.mark.parametrize(
    ("above", "why"),
    [
        (["id,frequency_mhz,eirp_dbw", "B,402,3", "", "Links"], "line 2: 'B 402 3' looks like a row of data"),
        (["B,402,3,52,5,20"], "line 1"),
        (["Page 1 of 3"], "only a part"),
        (["All heights are above sea level"], "above sea level"),
    ],
)
def test_more_than_a_title_stops_the_job(lines, above, why):
    with pytest.raises(CheckerError, match=why):
        lines(*above, HEADER, ROW)


def test_titles_and_repeated_headers_are_passed_over(lines):
    rows = lines(
        "Register, 400 to 470 MHz", "Exported,2026-11-30", "Page 1 of 1", "1,2,3,4,5,6", HEADER, ROW, HEADER, ROW
    )
    assert rows["problem"] == [None, None]
    assert "repeat the header" in rows.info.warnings[0]


def test_a_second_table_below_stops_the_job(lines):
    with pytest.raises(CheckerError, match="line 4: a second table"):
        lines(HEADER, ROW, "", "id,Frequency (GHz),EIRP (W),lon,lat,height_m", "B,8.2,3,5,52,20")


@pytest.mark.parametrize(
    "footer",
    [["Total,,6,,,"], ["", "* Provisional, see annex"], ["Source: an invented ministry", "(1 row)"], ["Итого,,6"]],
)
def test_a_footer_is_passed_over_and_named(lines, footer):
    rows = lines(HEADER, ROW, *footer)
    assert rows["problem"] == [None]
    assert footer[-1][:5] in rows.info.warnings[0]


@pytest.mark.parametrize(
    "last",
    ["B,,3,52,5,20", "Total,,3,52,5,20", "B", "North Hill repeater 2", "* B 403.1 3 52.1", "* Heights are in feet"],
)
def test_a_damaged_last_row_is_no_footer(lines, last):
    assert [bool(problem) for problem in lines(HEADER, ROW, last)["problem"]] == [False, True]


def test_a_row_named_total_is_read_and_a_last_page_number_is_heeded(lines):
    assert lines(HEADER, ROW.replace("A", "Total"))["frequency_mhz"] == [403.1]
    with pytest.raises(CheckerError, match="only a part"):
        lines(HEADER, ROW, "Page 1 of 2")


def book(path, hidden=(), merge=(), **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
        for cells in merge:
            sheet.merge_cells(cells)
    book.save(path / "in.xlsx")
    return path / "in.xlsx"


def test_hidden_and_narrow_sheets(read, tmp_path):
    old, new = ([HEADER.split(","), [name, *ROW.split(",")[1:]]] for name in ("old", "new"))
    rows = read(book(tmp_path, hidden=["Backup"], Backup=old, Register=new))
    assert rows["assignment_id"] == ["new"] and "'Backup'" in rows.info.warnings[0]
    assert read(book(tmp_path, hidden=["Backup"], Backup=old))["assignment_id"] == ["old"]
    with pytest.raises(CheckerError, match=r"'assignments' \(hidden\), 'Register'"):
        read(book(tmp_path, hidden=["assignments"], assignments=old, Register=new))
    with pytest.raises(CheckerError, match="several sheets"):
        read(book(tmp_path, Wide=new, Narrow=[row[:3] for row in old]))


def test_a_cell_merged_over_rows_counts_in_each(read, tmp_path):
    sheet = [[], [None, "id", "frequency_mhz", "height_m"], [None, "A", 401, 90], [None, "B", 402], [None, "C", 403]]
    assert read(book(tmp_path, merge=["D3:D4"], Links=sheet))["height_m"] == [90, 90, None]


RECORD = {"id": "A", "frequency_mhz": 150}


@pytest.mark.parametrize(
    "envelope",
    [
        {"exceededTransferLimit": True},
        {"properties": {"exceededTransferLimit": True}},
        {"count": 1, "next": "?page=2"},
        {"next": None, "previous": "?page=1"},
        {"@odata.nextLink": "?skip=1"},
        {"links": [{"rel": "next", "href": "?offset=1"}]},
        {"_links": {"next": {"href": "?page=2"}}},
        {"meta": {"total": 83}},
        {"page": 1, "totalPages": 83},
        {"has_more": True},
    ],
    ids=str,
)
def test_one_page_of_many_stops_the_job(read, save, envelope):
    with pytest.raises(CheckerError, match="only one page"):
        read(save(json.dumps({"data": [RECORD], **envelope})))


@pytest.mark.parametrize(
    "document",
    [
        {"exceededTransferLimit": False, "features": [RECORD]},
        {"count": 1, "next": None, "previous": None, "results": [RECORD]},
        {"page": 1, "totalPages": 1, "offset": 0, "items": [RECORD]},
        {"numberMatched": 1, "links": [{"rel": "next", "href": "?offset=1"}], "features": [RECORD]},
        RECORD | {"count": 5},
    ],
)
def test_a_whole_list_is_read(read, save, document):
    assert read(save(json.dumps(document)))["problem"] == [None]


def test_a_scan_takes_all_the_pages_of_a_list(save):
    def pages(count, **envelope):
        return [save(json.dumps({"page": n + 1, "data": [RECORD], **envelope}), f"{n}.json") for n in range(count)]

    assert checker.scan(pages(3, total=3)).exit_status == 0
    assert checker.scan(pages(2, has_more=True)).exit_status == 3
    with pytest.raises(CheckerError, match="only one page"):
        checker.scan([*pages(2, total=3), pages(1, total=3)[0]])


def test_a_second_table_in_json_stops_the_job(read, save):
    with pytest.raises(CheckerError, match="two tables, 'data' and 'links'"):
        read(save(json.dumps({"data": [RECORD], "links": [RECORD | {"eirp_dbw": 3}]})))


def test_the_limit_on_line_breaks(read, save):
    def with_breaks(count):
        return save('id,frequency_mhz,licensee\nA,1,"' + "x\n" * count + 'x"\nB,2,y\n')

    assert read(with_breaks(200))["problem"] == [None, None]
    with pytest.raises(CheckerError, match=r"line 2: .* over 200 line breaks"):
        read(with_breaks(201))
    with pytest.raises(CheckerError, match="1 MiB"):
        read(save('id,frequency_mhz,licensee\nA,1,"' + ("x" * 400_000 + "\n") * 3 + '"\n'))
    stray = read(save('id,frequency_mhz\n"A,1\n' + "B,2\n" * 300))
    assert [bool(problem) for problem in stray["problem"]] == [True] + [False] * 300


def test_the_limits_hold_in_every_format(read, save):
    with pytest.raises(CheckerError, match="2,000 columns"):
        read(pa.table({str(place): [1] for place in range(2001)}))
    far = '<table:table-row table:number-rows-repeated="999999"/><table:table-row>'
    far += '<table:table-cell table:number-columns-repeated="999"/><table:table-cell office:value-type="string"/>'
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", f"<table:table>{far}</table:table-row></table:table>")
    with pytest.raises(CheckerError, match="1,000,000 rows by 1,000 columns"):
        read(save(content.getvalue(), "in.ods"))


def test_a_first_row_of_text_is_not_taken_for_units(save):
    columns = (Column("reason", "text"), Column("assignment_id", "text"))
    assert read_table(save("reason,assignment_id\nagreed,W\n"), columns)[0]["assignment_id"].to_pylist() == ["W"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Mast (m)", "12"),
        ("Duration (min)", "12"),
        ("S/N", "1"),
        ("lat_min,lat_max", "51,53"),
        ("Polarisation", "S"),
        ("Rayon", "Invented District"),
        ("power_w,", "5,W"),
        ("Gültig bis", "unbefristet"),
    ],
)
def test_columns_that_only_look_like_qualifiers_change_nothing(lines, header, cells):
    (row,) = lines(f"id,frequency_mhz,lat,lon,{header}", f"A,403.1,52,5,{cells}")
    assert (row["latitude_deg"], row["longitude_deg"], row["problem"]) == (52, 5, None)


def test_one_hemisphere_among_notes_with_no_header_is_not_dropped(lines):
    rows = lines("id,frequency_mhz,lat,,lon", "A,403.1,52,checked,5", "B,403.1,33,S,5")
    assert [bool(problem) for problem in rows["problem"]] == [False, True]


def test_a_total_that_also_sums_the_frequencies_is_no_assignment(lines):
    rows = lines(HEADER, ROW, ROW, "Total,806.2,6,104.2,10.4,40")
    assert (rows["problem"], rows.info.rows) == ([None, None], 2)
    assert "totals" in rows.info.warnings[0]
    assert lines(HEADER, ROW, ROW, ROW.replace("A", "Total"))["assignment_id"] == ["A", "A", "Total"]


def test_a_record_with_no_digits_is_not_a_row_of_units(lines):
    rows = lines("id,frequency_mhz,remark,side", "A,,agreed,W", "B,403,new,E")
    assert rows["assignment_id"] == ["A", "B"]
    assert "frequency_mhz is empty" in rows[0]["problem"]


def test_a_table_that_was_copied_with_its_markdown_fences(read, save):
    assert read(save(f"```csv\n{HEADER}\n{ROW}\n```\n"))["problem"] == [None]
    waivers = save("```\nassignment_id,reason\nW,agreed\n```\n")
    assert read_table(waivers, [Column("assignment_id", "text"), Column("reason", "text")])[0].num_rows == 1


@pytest.mark.parametrize(
    "header",
    [
        *("Height above sea level", "Antenna height ASL (m)", "Altitude above sea level (m)", "AMSL (m)"),
        *("Mast height (m)", "Ant Ht", "antennaHeightAboveSea", "heigth_m", "Höhe über NN", "海拔高度"),
    ],
)
def test_the_default_height_never_stands_in_for_one_under_an_unknown_header(lines, header):
    with pytest.raises(CheckerError, match="subtract the ground's height") as error:
        lines(f"id,frequency_mhz,{header}", "A,403.1,400")
    assert f"the column '{header}'" in str(error.value)
    rows = lines(f"id,frequency_mhz,height_m,{header}", "A,403.1,12,400")
    assert (rows["height_m"], rows["problem"], rows.info.unused_columns) == ([12], [None], [header])


@pytest.mark.parametrize(
    "header", ["Orbit height (km)", "Perigee altitude", "Terrain height above sea level", "Height unit", "Weight (kg)"]
)
def test_other_heights_do_not_stop_a_table_with_no_antenna_height(lines, header):
    assert lines(f"id,frequency_mhz,{header}", "A,403.1,400")["problem"] == [None]


def test_a_row_with_a_height_only_above_sea_level_is_invalid(lines):
    rows = lines("id,frequency_mhz,height_m,Height above sea level", "A,1,,450", "B,1,20,450", "C,1,,")
    assert "'450' in the column 'Height above sea level'" in rows[0]["problem"]
    assert rows["problem"][1:] == [None, None]
