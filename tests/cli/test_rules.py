import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from checker.cli.rules import app
from checker.errors import CheckerError

NATIONAL = str(Path(__file__).parents[2] / "fixtures/rules/national.yaml")


def run(*words):
    result = CliRunner().invoke(app, words, catch_exceptions=False)
    assert result.exit_code == 0
    return json.loads(result.stdout) if "--json" in words else " ".join(result.stdout.split())


def test_list_says_what_is_replaced():
    assert len(run("list", "--json")["rules"]) == 33
    assert "42 rules. national-8200 replaces sa1026-8200-a." in run("list", "--rules", NATIONAL)


def test_show_gives_the_pfd_only_where_it_is_allowed():
    assert "-201.8 dB(W/m2)" in run("show", "sa1164-401")
    assert "--gain-dbi" in run("show", "sa1164-1670")
    assert "dB(W/m2)" not in run("show", "sa1164-1670", "--gain-dbi", "40") + run("show", "sa1026-400-direct")
    first = run("show", "sa1164-460", "--gain-dbi", "3", "--json")["criteria"][0]
    assert first["equivalent_pfd_dbw_m2"] == pytest.approx(-207.5 - 3 + 14.8, abs=0.05)  # λ²/4π at 465 MHz: 0.0331 m²


def test_show_words_each_kind_of_limit():
    assert "the station's limit in 1 Hz, nominal" in run("show", "m1318-1559")
    assert "-201.8 dB(W/m2) in 100 Hz, peak" in run("show", "sa1164-401-pfd")
    assert "-145.7 dBW in 150 kHz, for 0.125 % of each flight" in run("show", "rs1263-gps")


def test_a_station_type_in_place_of_an_id_is_explained():
    with pytest.raises(CheckerError, match="station type of rs1263-gps"):
        run("show", "radiosonde-gps")


def test_verify_shows_printed_beside_derived_and_the_oddities():
    text = run("verify")
    assert "rs1263-rdf data-loss -139.4 -148.50 +9.10 DIFFERS" in text
    assert all(words in text for words in ("10 of 50", "swapped", "6.6 dB", "123 dBW", "0.011 %", "SA.514"))
    assert len(run("verify", "--json")["criteria"]) == 71 + 26


def test_list_helps_to_choose_a_type():
    assert "leo-8200-b 8025-8400 MHz tracking, 41.7 dBi -135 dBW in 10 MHz, 20 %" in run("list")


def test_rules_that_are_off_and_masks_can_be_shown():
    assert "rr-5.463 (off) transmitter" in run("list")
    text = run("show", "rr-21-4-8025")
    assert all(words in text for words in ("[5, -150], [25, -140]", "second-hand", "--enable rr-21-4-8025"))
    assert run("show", "rr-5.463", "--json")["criteria"][0]["settings"] == {"forbidden": True}
    assert "100 12.04" in run("show", "generic")
