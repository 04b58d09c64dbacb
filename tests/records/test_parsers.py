from datetime import date

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checker.errors import CheckerError
from checker.records.codes import catalogue_number
from checker.records.coordinates import parse_coordinate
from checker.records.dates import parse_date
from checker.records.emissions import is_pulsed, parse_designators, widths_khz
from checker.records.numbers import parse_number

seeded = settings(derandomize=True, max_examples=150, deadline=None, database=None)


@pytest.mark.parametrize(
    ("text", "khz"),
    [  # the examples of the Radio Regulations, Appendix 1, Section I
        *[("H002", 0.000002), ("H100", 0.0001), ("25H3", 0.0253), ("400H", 0.4), ("2K40", 2.4), ("6K00", 6)],
        *[("12K5", 12.5), ("180K", 180), ("1M25", 1250), ("2M00", 2000), ("10M0", 10_000), ("202M", 202_000)],
        ("5G65", 5_650_000),
    ],
)
def test_widths_of_the_radio_regulations(text, khz):
    for suffix in ("", "F3E", "G7WET", "D7W--", " F3E", "f3e "):
        assert widths_khz(text + suffix) == (khz, khz)


def test_several_designators_and_none():
    assert widths_khz("30M0D7W, 10M0D7W;20M0D7W") == (10_000, 30_000)
    assert parse_designators("F3E") == parse_designators("00K0F3E") == [(None, "F3E")]


@pytest.mark.parametrize("text", ["FM", "16X0F3E", "K160F3E", "25", "16K0 wide", "1.5MF3E", "１６Ｋ０"])
def test_bad_designators(text):
    with pytest.raises(ValueError, match="designator"):
        parse_designators(text)


def test_pulsed_only_if_every_designator_is():
    cells = ["700KP0N", "1M00PON", "P0N", "5M00Q3N;1M00K1D", "1M00P0N;16K0F3E", "1M00", "16K0F3E", "junk", None]
    assert is_pulsed(pa.array(cells)).tolist() == [True] * 4 + [False] * 5


@pytest.mark.parametrize(
    "text",
    [
        *[
            "0°30'36\"S",
            "-0°30'36\"",
            "S 0 30 36",
            "0 30 36 S",
            "-0:30:36",
            "0-30-36S",
            "0°30,6′S",
            "0.51 S",
            "003036S",
        ],
        *[
            "00S3036",
            "−0° 30′ 36″",
            "0d30m36s S",
            "-0d30m36s",
            "0º30'36''s",
            "0.51° South",
            "-0 30 36 S",
            "0 deg 30.6 min S",
        ],
    ],
)
def test_the_sign_survives_zero_degrees(text):
    assert parse_coordinate(text, "NS") == pytest.approx(-0.51)


@pytest.mark.parametrize(
    "text",
    [
        "45 61 00 N",
        "45 60 00 N",
        "45 30 E",
        "-45 30 N",
        "45.5 30 N",
        "N 45 S",
        "453000",
        "north",
        "3 mi",
        "45 ? 3 N",
        "1.2.3",
    ],
)
def test_bad_coordinates(text):
    with pytest.raises(ValueError):
        parse_coordinate(text, "NS")


@seeded
@given(
    st.integers(0, 179),
    st.integers(0, 59),
    st.integers(0, 5999),
    st.sampled_from("EW"),
    st.sampled_from(["{d}°{m:02}'{s:05.2f}\"{h}", "{h}{d} {m} {s}", "{sign}{d}:{m}:{s}", "{d:03}{m:02}{s:05.2f}{h}"]),
)
def test_any_longitude_comes_back(d, m, hundredths, h, form):
    text = form.format(d=d, m=m, s=hundredths / 100, h=h, sign="-" if h == "W" else "")
    assert parse_coordinate(text, "EW") == pytest.approx((d + m / 60 + hundredths / 360_000) * (-1 if h == "W" else 1))


@seeded
@given(
    st.integers(-(10**11), 10**11), st.sampled_from([(",", "."), (".", ","), (" ", ","), ("\u202f", ","), ("’", ".")])
)
def test_any_grouped_number_comes_back(hundredths, marks):
    text = f"{hundredths / 100:,.2f}".translate({ord(","): marks[0], ord("."): marks[1]})
    assert parse_number(text, dict.fromkeys(".,", "unknown")) == (hundredths / 100, "")


@seeded
@given(st.text("0123456789.,-+ °'\":/NSEWHKMGeF\n٣²", max_size=16))
def test_parsers_give_a_value_or_a_value_error(text):
    meanings = dict.fromkeys(".,", "decimal")
    for parse in (lambda t: parse_coordinate(t, "NS"), lambda t: parse_number(t, meanings), parse_designators):
        try:
            assert parse(text) is not None
        except ValueError as error:
            assert str(error).startswith(("is ", "has "))


@pytest.mark.parametrize(
    "text",
    [
        *["2030-01-31", "2030/1/31", "20300131", "31/01/2030", "1/31/2030", "31.01.2030", "31 Jan 2030", "31-JAN-30"],
        *[
            "January 31st, 2030",
            "2030-01-31T23:00:00Z",
            "2030-01-31 00:00:00+01:00",
            "1/31/2030 12:00:00 AM",
            "1/31/30",
        ],
    ],
)
def test_spellings_of_a_date(text):
    assert parse_date(text, "--as-of") == date(2030, 1, 31)


@pytest.mark.parametrize(
    ("text", "why"), [("01/02/2030", "2030-01-02 or 2030-02-01"), ("2030-02-30", "not a date"), ("47514", "day number")]
)
def test_dates_that_are_refused(text, why):
    with pytest.raises(CheckerError, match=f"--as-of: .*{why}"):
        parse_date(text, "--as-of")


def test_catalogue_numbers():
    given = ["00965", "965.0", "A0001", "J2931", "Z9999", "799000001"]
    assert list(map(catalogue_number, given)) == ["965", "965", "100001", "182931", "339999", "799000001"]
    with pytest.raises(ValueError):
        catalogue_number("I0001")
