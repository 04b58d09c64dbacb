import gzip
import json
import math
import random
from dataclasses import astuple

import pytest
from sgp4.api import Satrec

from checker.errors import CheckerError
from checker.sources.orbits import tle
from checker.sources.orbits.catalogue import read_orbits

OMM = {
    **{"EPOCH": "2025-02-01T06:00:00.000000", "MEAN_MOTION": 14.2, "ECCENTRICITY": 0.0012345, "INCLINATION": 98.7},
    **{
        "RA_OF_ASC_NODE": 120.5,
        "ARG_OF_PERICENTER": 80,
        "MEAN_ANOMALY": 280.25,
        "NORAD_CAT_ID": 70001,
        "BSTAR": 1.2345e-4,
    },
}


def assert_as_sgp4_reads(lines, catalogue):
    for first, second in zip(lines[1::3], lines[2::3], strict=True):
        s = Satrec.twoline2rv(first, second)
        angles = map(math.degrees, (s.inclo, s.nodeo, s.argpo, s.mo))
        expected = (s.no_kozai * 720 / math.pi, s.ecco, *angles, s.jdsatepoch + s.jdsatepochF, s.bstar)
        found = astuple(catalogue.elements[str(s.satnum)])
        assert all(math.isclose(a, b, rel_tol=1e-13, abs_tol=1e-12) for a, b in zip(found, expected, strict=True))


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text,
        lambda text: gzip.compress(text.replace("\n", "\r\n").encode()),
        lambda text: "\n\n".join("   " + " ".join(line.split()) + " " for line in text.splitlines()),
        lambda text: text.replace(" ", "\u00a0").encode("cp1252"),
        lambda text: "\n".join(line[:68] for line in text.splitlines() if line[0] != "I"),
    ],
)
def test_tle_as_saved_and_pasted(samples, save, change):
    text = (samples / "orbits.tle").read_text()
    assert_as_sgp4_reads(text.splitlines(), read_orbits([save(change(text))]))


@pytest.mark.parametrize(
    "content",
    [
        json.dumps([OMM]),
        json.dumps({key: str(value) for key, value in OMM.items()}),
        ",".join(OMM) + "\n" + ",".join(map(str, OMM.values())) + "\n",
        "".join(f"{key} = {value} [unit]\n" for key, value in OMM.items()),
        "<ndm><omm>" + "".join(f'<{key} units="u">{value}</{key}>' for key, value in OMM.items()) + "</omm></ndm>",
    ],
)
def test_omm_in_each_form_equals_the_tle(samples, save, content):
    expected = read_orbits([samples / "orbits.tle"]).elements["70001"]
    assert astuple(read_orbits([save(content)]).elements["70001"]) == pytest.approx(astuple(expected), rel=1e-13)


@pytest.mark.parametrize(
    ("change", "why"),
    [
        ({"MEAN_MOTION": 17.5}, "inside the Earth"),
        ({"MEAN_MOTION": 0}, "mean motion"),
        ({"ECCENTRICITY": 1}, "eccentricity"),
        ({"INCLINATION": "inf"}, "finite"),
        ({"INCLINATION": None}, "INCLINATION is missing"),
        ({"EPOCH": "soon"}, "EPOCH 'soon'"),
    ],
)
def test_an_unusable_set_keeps_its_reason(save, change, why):
    catalogue = read_orbits([save(json.dumps([OMM | change, OMM | {"NORAD_CAT_ID": 799000001}]))])
    assert list(catalogue.elements) == ["799000001"]
    assert why in catalogue.faults["70001"]


def test_damaged_tle(samples, save):
    lines = (samples / "orbits.tle").read_text().replace("98.7", "89.6").splitlines()
    assert read_orbits([save("\n".join(lines[:-1]))]).faults == {
        "70001": "in.csv, line 2: the checksum of its second line is wrong",
        "70002": "in.csv, line 5: its second line is missing",
    }
    with pytest.raises(CheckerError, match="no element sets"):
        read_orbits([save("No GP data found")])


def test_the_latest_set_wins(samples, save):
    later = save(json.dumps([OMM | {"EPOCH": "2025-100T00:00:00", "INCLINATION": 50}]))
    assert read_orbits([later, samples / "orbits.tle"]).elements["70001"].inclination_deg == 50


def test_no_changed_digit_goes_unseen(samples):
    rng, lines = random.Random(1), (samples / "orbits.tle").read_text().splitlines()[1:3]
    for _ in range(300):
        which = rng.randrange(2)
        at = rng.choice([at for at, character in enumerate(lines[which]) if character.isdigit()])
        changed = list(lines)
        changed[which] = (
            lines[which][:at] + str((int(lines[which][at]) + rng.randint(1, 9)) % 10) + lines[which][at + 1 :]
        )
        assert {type(found) for _, _, found in tle.read(changed)} == {str}


def test_celestrak(reference_data):
    path = reference_data / "registers/orbits/celestrak-active-2024-09-26.tle.gz"
    catalogue = read_orbits([path])
    assert (len(catalogue.elements), catalogue.faults) == (10_293, {})
    assert sum(1440 / elements.mean_motion_rev_day > 225 for elements in catalogue.elements.values()) == 784
    assert_as_sgp4_reads(gzip.decompress(path.read_bytes()).decode().splitlines(), catalogue)
    weather = read_orbits([path.with_name("celestrak-weather-2026-04.omm.json")]).elements
    assert (len(weather), weather["57166"].inclination_deg, weather["57166"].mean_motion_rev_day) == (
        70,
        98.6122,
        14.24042342,
    )
