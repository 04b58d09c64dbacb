import hashlib
import re

import numpy as np
import pytest

from checker import CheckerError
from tests.api.test_explanation import explain
from tests.reports.html.conftest import browser  # noqa: F401
from tests.scans import SONDE, ground, satellite, saved, scan

HOSTILE = "Invented <script>alert(1)</script> {{ 7 * 7 }} Rail"
SITE = {"latitude_deg": 50.95, "longitude_deg": 10.5}
PLACE = {"latitude_deg": 50.97, "longitude_deg": 10.5}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """An invented request beside a register whose file, ids and licensee must stay private."""
    folder = tmp_path_factory.mktemp("letter")
    (folder / "tiles").mkdir()
    np.full((1201, 1201), 200, ">i2").tofile(folder / "tiles/N50E010.hgt")
    private = [ground("PRIVATE-1", **PLACE), ground("PRIVATE-2", eirp_dbw=None, **PLACE)]
    existing = saved(folder / "private.csv", [row | {"licensee": "Private Power"} for row in private])
    rows = [
        ground("LOUD", eirp_dbw=-30, licensee=HOSTILE, licence="L", azimuth_deg=188, gain_dbi=8, **PLACE),
        ground("WEAK", eirp_dbw=-70, licensee="Invented Water", licence="L", **PLACE),
        ground("ELSEWHERE", frequency_mhz=900),
        ground("TYPO", latitude_deg=99),
        satellite("SAT", eirp_dbw=30, altitude_km=500, inclination_deg=97),
    ]
    stations = [SONDE | SITE | {"station_id": "<S>"}]
    scan(rows, stations, existing=existing, terrain=folder / "tiles").write(folder / "out", "csv")
    return folder


def letter(folder, name="LOUD", template=None):
    words = []
    if template is not None:
        (folder / "own.j2").write_text(template)
        words = ["--template", folder / "own.j2"]
    explain(folder / "out", name, "--letter", folder / "letter.html", *words)
    return (folder / "letter.html").read_text(encoding="utf-8")


def test_the_letter_in_a_browser_and_on_a4(browser, folder):  # noqa: F811
    letter(folder)
    page, faults = browser.new_page(offline=True), []
    for event in ("console", "dialog", "request"):
        page.on(event, faults.append)
    page.goto((folder / "letter.html").as_uri())
    text = page.inner_text("body")
    checksum = hashlib.sha256((folder / "private.csv").read_bytes()).hexdigest()
    for part in (HOSTILE, "Verdict: violation", "188°", "RS.1263-1", "Path loss", "EIRP: at most", "N51E010", checksum):
        assert part in text
    assert "<S>" in page.locator("svg").text_content()
    assert len(faults) == 1  # the request for the page itself
    page.emulate_media(media="print")
    page.set_viewport_size({"width": round(174 / 25.4 * 96), "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    sheets = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", page.pdf(prefer_css_page_size=True))
    assert 1 <= len(sheets) <= 2 and all(abs(int(w) - 595) <= 1 and abs(int(h) - 842) <= 1 for w, h in sheets)
    page.close()


@pytest.mark.parametrize("name", ["LOUD", "WEAK", "ELSEWHERE", "TYPO", "SAT"])
def test_every_verdict_has_a_letter_that_names_no_other_licensee(folder, name):
    page = letter(folder, name)
    assert f"Assignment {name}" in page and "None" not in page.replace("None of the criteria", "")
    variables = letter(folder, name, "{{ [date, licensee, assignments, method, inputs, version] }}")
    assert "private" not in (page + variables).lower()


def test_an_agencys_template_gets_escaped_text(folder):
    page = letter(folder, template="{{ licensee }}|{{ assignments[0].remedies[0].change }}|{{ 2 * 3 }}")
    assert page == "Invented &lt;script&gt;alert(1)&lt;/script&gt; {{ 7 * 7 }} Rail|eirp_dbw|6"


@pytest.mark.parametrize(
    ("template", "fault"),
    [
        ("{{ date.__class__ }}", "unsafe"),
        ("{{ (date | attr('__class__')).mro() }}", "unsafe"),
        ("{{ '{0.__class__}'.format(date) }}", "unsafe"),
        ("{{ inputs.clear() }}", "unsafe"),
        ("{% include 'private.csv' %}", "cannot read other files"),
        ("{{ 'x' * 1000 }}", "only for numbers"),
        ("\n\n{{ licencee }}", "line 3: 'licencee' is undefined"),
        ("\n{% if %}", "line 2"),
    ],
)
def test_a_bad_template_is_refused_and_the_earlier_letter_stays(folder, template, fault):
    (folder / "letter.html").write_text("earlier")
    with pytest.raises(CheckerError, match=fault):
        letter(folder, "ELSEWHERE", template)
    assert (folder / "letter.html").read_text() == "earlier"


def test_a_letter_goes_to_one_licensee_and_replaces_no_input(folder):
    with pytest.raises(CheckerError, match="2 licensees"):
        letter(folder, "L")
    for target, fault in (("private.csv", "not a letter"), ("nowhere/letter.html", "folder that exists")):
        with pytest.raises(CheckerError, match=fault):
            explain(folder / "out", "LOUD", "--letter", folder / target)
