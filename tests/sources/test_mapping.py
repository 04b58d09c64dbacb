import hashlib
from datetime import date

import pytest

from checker.errors import CheckerError


def test_names_units_codes_and_constants(read, samples):
    rows = read(samples / "coded.csv", mapping=samples / "coded.yaml")
    assert (rows["assignment_id"], rows["frequency_mhz"]) == (["0412/1", "0412/2"], [402.5, 403.125])
    assert (rows["status"], rows["bandwidth_khz"]) == (["active", "cancelled"], [12.5, 12.5])
    assert rows[1]["eirp_dbw"] == pytest.approx(10 + 3 + 2.15)
    assert samples / "coded.yaml" in rows.info.paths
    assert rows.info.side_files == {"coded.yaml": hashlib.sha256((samples / "coded.yaml").read_bytes()).hexdigest()}


def test_the_error_prints_a_mapping_that_works_once_filled_in(read, save):
    path = save("Nr,Frequency,Lat,Notes\n1,402500,52.5,x\n")
    with pytest.raises(CheckerError, match="no column for assignment_id") as error:
        read(path)
    starter = str(error.value).partition("\n\n")[2]
    with pytest.raises(CheckerError, match=r"unit: '\?' is not one of"):
        read(path, mapping=save(starter, "m.yaml"))
    filled = starter.replace('assignment_id: "?"', "assignment_id: Nr").replace('unit: "?"', "unit: kHz")
    rows = read(path, mapping=save(filled, "m.yaml"))
    assert (rows["frequency_mhz"], rows["latitude_deg"], rows.info.unused_columns) == ([402.5], [52.5], ["Notes"])


def test_a_mapping_settles_what_is_ambiguous(read, save):
    mapping = """
    version: 1
    encoding: cp1250
    decimal: ","
    date_order: mdy
    ignore: [Tilt]
    columns:
      longitude_deg: {column: West, scale: -1}
      latitude_deg: [D, M, H]
      eirp_dbw: {column: P, unit_column: U}
      height_m: {column: Mast (ft), values: {-1: null}}
      direction: {column: Sends, values: {NO: rx}}
    """
    content = "id;frequency_mhz;valid_to;Tilt;West;D;M;H;P;U;Mast (ft);Sends\n"
    content += "Łódź;1.680;01/02/2030;3;75,5;0;30;S;40;dBm;-1;no\n"
    (row,) = read(save(content.encode("cp1250")), mapping=save(mapping, "m.yaml"))
    assert {name: value for name, value in row.items() if value is not None} == {
        **{"assignment_id": "Łódź", "frequency_mhz": 1680, "valid_to": date(2030, 1, 2), "platform": "ground"},
        **{"longitude_deg": -75.5, "latitude_deg": -0.5, "eirp_dbw": 10, "direction": "rx"},
    }


@pytest.mark.parametrize(
    ("mapping", "why"),
    [
        ("", "line 1: version: it is missing"),
        ("version: 1\ncolumns:\n  height_m: {column: P, unit: m, scale: nan}", "height_m.scale: it must be a number"),
        ("version: 2", "upgrade"),
        ("version: 1\ncolums: {}", "line 2: colums: is not known; did you mean columns"),
        ("version: 1\ncolumns:\n  frequency: F", "line 3: columns.frequency: is not known; did you mean frequency_mhz"),
        ("version: 1\ncolumns:\n  eirp_dbw: {column: P, units: W}", "line 3: columns.eirp_dbw.units: is not known"),
        ("version: 1\ncolumns:\n  eirp_dbw: P", "line 3: columns.eirp_dbw: needs `unit`"),
        ("version: 1\ncolumns:\n  eirp_dbw: {column: P, unit: ft}", "'ft' is not one of"),
        ("version: 1\ncolumns:\n  status: A\n  status: B", "line 4: columns.status: is given twice"),
        ("version: 1\ncolumns:\n  status: Absent", "has none of that name"),
        ("version: 1\nconstants:\n  height_m: tall", "line 3: constants.height_m: height_m 'tall' is not a number"),
        ("version: 1\nencoding: rot13", "not an encoding"),
        ("version: 1\ncolumns: [", "is not YAML"),
        ("version: &a 1\nsheet: *a", "alias"),
        ("[" * 5000, "32 levels"),
    ],
    ids=lambda value: value[:40],
)
def test_mistakes_give_the_line_and_key(read, save, mapping, why):
    with pytest.raises(CheckerError, match=why):
        read(save("id,frequency_mhz,P\nA,402,1\n"), mapping=save(mapping, "m.yaml"))


def printed_mapping(read, path, **options):
    with pytest.raises(CheckerError) as error:
        read(path, **options)
    return str(error.value).partition("\n\n")[2]


def test_the_printed_mapping_keeps_what_was_recognised(read, save):
    header = "ID,frequencyKHz,ERP,ERP Unit,Height,Latitude (S),Downtilt,Ширина полосы (кГц),assumptions"
    path = save(f"{header}\nA,461500,25,W,15,31.5,2,25,mine\n")
    (row,) = read(path, mapping=save(printed_mapping(read, path).replace('unit: "?"', "unit: m"), "m.yaml"))
    names = ("frequency_mhz", "eirp_dbw", "height_m", "latitude_deg", "elevation_deg", "bandwidth_khz")
    assert [row[name] for name in names] == pytest.approx([461.5, 16.129, 15, -31.5, -2, 25], abs=0.001)


@pytest.mark.parametrize(
    ("header", "blanks", "column", "value"),
    [
        ("Antenna Elevation,x", {'"?":': "elevation_deg:", '"?"': "deg"}, "elevation_deg", 4),
        ("Altitude (ft),x", {'"?":': "height_m:"}, "height_m", 1.2192),
        ("Height (m AMSL),x", {'"?":': "ground_elevation_m:"}, "ground_elevation_m", 4),
        ("Tilt,x", {'"?"': "-1"}, "elevation_deg", -4),
        ("EIRP (W),EIRP (dBm)", {'"?"': "EIRP (dBm)"}, "eirp_dbw", 10),
    ],
)
def test_the_printed_mapping_decides_nothing_that_is_ambiguous(read, save, header, blanks, column, value):
    path = save(f"id,frequency_mhz,{header}\nA,402,4,40\n")
    mapping = printed_mapping(read, path)
    with pytest.raises(CheckerError, match=r"m\.yaml"):
        read(path, mapping=save(mapping, "m.yaml"))
    for blank, filled in blanks.items():
        mapping = mapping.replace(blank, filled)
    assert read(path, mapping=save(mapping, "m.yaml"))[column] == [value]


def test_with_a_mapping_the_error_prints_only_the_lines_to_add(read, save):
    path, start = save("Nr,Frequency\n1,402\n"), "version: 1\ncolumns:\n  assignment_id: Nr\n"
    added = printed_mapping(read, path, mapping=save(start, "m.yaml")).replace('unit: "?"', "unit: MHz")
    assert read(path, mapping=save(start + added, "m.yaml"))["frequency_mhz"] == [402]
