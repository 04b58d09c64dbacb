"""One invented table, written in many ways, alone and combined. Each gives the clean rows, or names the cause."""

import csv
import io
import random
import re
from dataclasses import dataclass, field
from datetime import date

import openpyxl
import pytest

from checker.errors import CheckerError

NAMES = ("assignment_id", "frequency_mhz", "bandwidth_khz", "eirp_dbw", "latitude_deg", "longitude_deg", "height_m")
CLEAN = [
    ("007", 8200, 28000, 38, -33.5, -70.25, 45, date(2030, 1, 31)),
    ("B", 403.125, 12.5, -3, -0.75, -5.5, 20, date(2031, 12, 1)),
    ("Total", 1680, 1500, 10, -52.25, -170.75, 1200, date(2032, 2, 3)),
]


@dataclass
class Sheet:
    columns: dict[str, list[list[str]]]  # by canonical name: one or more columns, each a header and its cells
    above: list[list[str]] = field(default_factory=list)
    below: list[list[str]] = field(default_factory=list)
    delimiter: str = ","
    encoding: str = "utf-8"

    def rewrite(self, name, write, header=None):
        first = self.columns[name][0]
        first[:] = [header or first[0], *map(write, first[1:])]

    def split(self, name, headers, write):
        cells = [write(float(cell)) for cell in self.columns[name][0][1:]]
        self.columns[name] = [list(column) for column in zip(headers, *cells, strict=True)]

    def rewrite_numbers(self, write):
        for name in NAMES[1:]:
            for column in self.columns[name]:
                column[1:] = [write(cell) if re.fullmatch(r"-?[\d.,]+", cell) else cell for cell in column[1:]]

    def content(self):
        rows = [
            *self.above,
            *zip(*(each for group in self.columns.values() for each in group), strict=True),
            *self.below,
        ]
        if self.encoding == "xlsx":
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append([cell or None for cell in row])
            book.save(out := io.BytesIO())
            return out.getvalue()
        csv.writer(text := io.StringIO(), delimiter=self.delimiter).writerows(rows)
        return text.getvalue().encode(self.encoding)


def parts(degrees):
    return str(int(abs(degrees))), str(round(abs(degrees) % 1 * 60))


def coordinates(headers, write):
    def change(sheet):
        for name, letter, word in (("latitude_deg", "S", "Lat"), ("longitude_deg", "W", "Lon")):
            titles = [header.format(word=word, letter=letter) for header in headers]
            sheet.split(name, titles, lambda degrees: write(degrees, letter))  # noqa: B023

    return change


def one_cell(sheet):
    pairs = zip(sheet.columns["latitude_deg"][0][1:], sheet.columns["longitude_deg"][0][1:], strict=True)
    sheet.columns |= {"latitude_deg": [["Position", *map(" ".join, pairs)]], "longitude_deg": []}


def above_sea(ground):
    def change(sheet):
        sheet.split("height_m", ["height_m", "Height type"], lambda metres: (f"{metres + 100:g}", "AMSL"))
        sheet.columns["height_m"] += [["ground_elevation_m", *["100"] * 3]] * ground

    return change


def marks(decimal, thousands):
    def write(cell):
        return f"{float(cell):,.10g}".translate({ord(","): thousands, ord("."): decimal})

    return lambda sheet: sheet.rewrite_numbers(write)


def headers(*titles):
    def change(sheet):
        for name, title in zip(("assignment_id", "bandwidth_khz", "eirp_dbw"), titles, strict=True):
            sheet.rewrite(name, str, title)

    return change


def dates(form):
    return lambda sheet: sheet.rewrite("valid_to", lambda cell: date.fromisoformat(cell).strftime(form))


def setting(**values):
    return lambda sheet: vars(sheet).update(values)


# At most one way from each group is used, in this order. A way that may be refused has what the refusal must say.
GROUPS = [
    {
        "packed": coordinates(["{word}"], lambda d, letter: ["{:0>2}{:0>2}".format(*parts(d)) + letter]),
        "letter inside": coordinates(["{word}"], lambda d, letter: [f"{parts(d)[0]}{letter}{parts(d)[1]}00"]),
        "southward header": coordinates(["{word} (°{letter})"], lambda d, _: [f"{-d:g}"]),
        "bare hemisphere": coordinates(["{word}", ""], lambda d, letter: [f"{-d:g}", letter]),
        "odd hemisphere": (coordinates(["{word}", "Q{word}"], lambda d, letter: [f"{-d:g}", letter]), "QLat"),
        "bare minutes": (coordinates(["{word}", "", ""], lambda d, letter: [*parts(d), letter]), "no header"),
        "named parts": coordinates(["{word} deg", "{word} min", "{word} hem"], lambda d, letter: [*parts(d), letter]),
        "to 360": lambda sheet: sheet.rewrite("longitude_deg", lambda cell: f"{float(cell) + 360:g}"),
        "one cell": one_cell,
    },
    {"above sea": above_sea(1), "above sea, no ground": (above_sea(0), "AMSL")},
    {
        "prefix": lambda sheet: sheet.split("frequency_mhz", ["Frequency", "Unit"], lambda f: (f"{f / 1e3:.9g}", "G")),
        "wrong unit": (
            lambda sheet: sheet.split(
                "frequency_mhz", ["Freq (MHz)", "Freq unit"], lambda f: (f"{f * 1e3:.9g}", "kHz")
            ),
            "Freq unit",
        ),
    },
    {
        "German": headers("Kennung", "Bandbreite (kHz)", "EIRP in dBW"),
        "Russian": headers("Идентификатор", "Ширина полосы, кГц", "ЭИИМ, дБВт"),
        "Chinese": headers("编号", "带宽（千赫）", "等效全向辐射功率（dBW）"),
    },
    {
        "decimal commas": (marks(",", ""), "ambiguous"),
        "points for thousands": (marks(",", "."), "ambiguous"),
        "commas for thousands": (marks(".", ","), "ambiguous"),
        "spaces for thousands": (marks(",", " "), "ambiguous"),
    },
    {
        "Arabic digits": lambda s: s.rewrite_numbers(lambda c: c.translate(str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩"))),
        "minus signs": lambda sheet: sheet.rewrite_numbers(lambda cell: "\u200e" + cell.replace("-", "\u2011")),
        "formulas": lambda sheet: sheet.rewrite_numbers(lambda cell: f' ="{cell}"'),
    },
    {form: dates(form) for form in ("%d.%m.%Y", "%m.%d.%Y", "%m/%d/%Y", "%d %b %Y", "%Y-%m-%dT00:00:00Z")},
    {
        "title": setting(above=[["Invented register"], ["Exported", "2026-11-30"], []]),
        "table above": (setting(above=[["id", "frequency_mhz", "eirp_dbw"], ["X", "402", "3"], []]), "above the table"),
    },
    {"note below": setting(below=[[], ["* Provisional values"]]), "total below": setting(below=[["Total: 3 rows"]])},
    {"remarks": lambda sheet: sheet.columns.update(remarks=[["Remarks", "mast; north", 'a "b"\nc', ""]])},
    {name: setting(delimiter=mark) for name, mark in (("semicolons", ";"), ("tabs", "\t"), ("bars", "|"))},
    {encoding: setting(encoding=encoding) for encoding in ("utf-8-sig", "utf-16", "xlsx")},
]
WAYS = {name: way if isinstance(way, tuple) else (way, None) for group in GROUPS for name, way in group.items()}


def check(read, save, chosen):
    columns = zip((*NAMES, "valid_to"), *CLEAN, strict=True)
    sheet = Sheet({column[0]: [list(map(str, column))] for column in columns})
    for name in chosen:
        WAYS[name][0](sheet)
    causes = [WAYS[name][1] for name in chosen if WAYS[name][1]]
    try:
        rows = read(save(sheet.content()))
    except CheckerError as error:
        assert any(cause in str(error) for cause in causes), (chosen, error)
        return
    assert len(rows) == len(CLEAN) and "table above" not in chosen, chosen
    for row, clean in zip(rows, CLEAN, strict=True):
        if row["problem"]:
            assert any(cause in row["problem"] for cause in causes), (chosen, row["problem"])
        else:
            assert tuple(row[name] for name in (*NAMES, "valid_to")) == clean, chosen


@pytest.mark.parametrize("way", WAYS)
def test_each_way_alone(read, save, way):
    check(read, save, [way])


@pytest.mark.parametrize("seed", range(10))
def test_ways_combined(read, save, seed):
    rng = random.Random(seed)
    for _ in range(25):
        check(read, save, [rng.choice(list(group)) for group in GROUPS if rng.random() < 0.45])
