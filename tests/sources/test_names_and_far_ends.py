import pytest


@pytest.mark.parametrize(
    ("header", "column"), [("Licence", "licence"), ("License No", "licence"), ("Call sign", "name")]
)
def test_a_licence_or_call_sign_is_the_id_where_there_is_no_other(read, save, header, column):
    (alone,) = read(save(f"{header},frequency_mhz\nL1,402\n"))
    assert (alone["assignment_id"], alone[column]) == ("L1", "L1")
    rows = read(save(f"ID,{header},frequency_mhz\n7,L1,402\n"))
    assert (rows[0]["assignment_id"], rows[0][column], rows.info.unused_columns) == ("7", "L1", [])


def test_repeated_and_rival_labels_stop_nothing(read, save):
    rows = read(save("id,Name,Name,Mask,MASK,Site name,Rx Lat,RX_LAT,frequency_mhz\nA,x,y,D,E,Hill,1,2,402\n"))
    assert (rows["name"], rows["mask"], rows["problem"]) == (["Hill"], ["D"], [None])
    assert rows.info.unused_columns == ["Name", "MASK", "Rx Lat", "RX_LAT"]


def test_a_name_that_a_mapping_gives_to_the_licensee_is_not_the_name(read, save):
    mapping = save("version: 1\ncolumns: {licensee: Name, assignment_id: Licence}", "m.yaml")
    (row,) = read(save("Licence,Name,frequency_mhz\nL1,Invented Ltd,402\n"), mapping=mapping)
    assert (row["licence"], row["name"], row["licensee"]) == ("L1", None, "Invented Ltd")


def test_a_mask_may_be_assumed_and_the_power_is_kept(read, save):
    rows = read(save("id,frequency_mhz,mask,power_w\nA,402,Own,10\nB,402,,\n"), assume={"mask": "Maker-28"})
    assert (rows["mask"], rows["power_dbw"]) == (["Own", "Maker-28"], [10, None])
    assert rows["assumptions"] == [None, "assumed:mask=Maker-28"]


def test_a_far_end_points_a_directional_antenna(read, save):
    lines = ["none,40,,0,11", "agrees,40,91,0,11", "wrong,40,200,0,11", "north,40,,1,10", "omni,3,,0,11", "open,40,,,"]
    header = "id,gain_dbi,azimuth_deg,Rx Lat,Rx Lon,lat,lon,frequency_mhz\n"
    path = save(header + "".join(f"{line},0,10,8200\n" for line in lines))
    rows = read(path)
    assert rows["azimuth_deg"] == [90, 91, 90, 360, None, None]
    assert [word == "azimuth-from-far-end" for word in rows["assumptions"]] == [True, False, True, True, False, False]
    assert read(path, assume={"azimuth_deg": 5})["azimuth_deg"] == [90, 91, 90, 360, 5, 5]


def test_a_far_end_that_cannot_be_read(read, save):
    table = "id,frequency_mhz,gain_dbi,lat,lon,{}\nA,8200,40,0,10,95,11\n"
    rows = read(save(table.format("Rx Lat,Rx Lon")))
    assert (rows["azimuth_deg"], rows["problem"]) == ([None], [None])
    assert "(column 'Rx Lat') '95' is impossible" in rows.info.warnings[0]
    assert "'95' is impossible" in read(save(table.format("rx_latitude_deg,rx_longitude_deg")))[0]["problem"]


def test_a_beamwidth_of_360_does_not_hide_the_far_end_of_a_dish(read, save):
    header = "id,gain_dbi,beamwidth_deg,azimuth_deg,Rx Lat,Rx Lon,lat,lon,frequency_mhz\n"
    rows = read(save(header + "dish,40,360,200,0,11,0,10,8200\nmast,16,360,,0,11,0,10,8200\n"))
    assert rows["azimuth_deg"] == [90, None]
