"""The routes, in this process. All data is invented."""

import json
import os
from contextlib import ExitStack, closing
from datetime import date

import jsonschema
import pytest
from fastapi.testclient import TestClient

from checker import CheckerError
from checker.service import bodies
from checker.service.access import Access
from checker.service.app import make_app
from checker.service.keeper import Keeper, Sources
from tests.scans import SONDE, ground, saved, scan, verdicts

JSON = {"Content-Type": "application/json"}


@pytest.fixture(scope="module")
def allowed_dbw():
    return float(scan([ground()], [SONDE]).assignments.max_eirp_dbw[0])


@pytest.fixture
def start(tmp_path, allowed_dbw):
    """Makes a client. The register's one row takes most of the station's allowance."""
    old = ground("OLD", eirp_dbw=allowed_dbw - 0.5, valid_to="2030-01-01")
    existing, stations = saved(tmp_path / "old.csv", [old]), saved(tmp_path / "stations.csv", [SONDE])
    with ExitStack() as stack:

        def client(access=None, today=lambda: date(2030, 1, 1), **more):
            sources = Sources(existing=[str(existing)], stations=str(stations), options={"zone": "inland"}, **more)
            keeper = stack.enter_context(closing(Keeper(sources, today)))
            app = make_app(keeper, access or Access("127.0.0.1"), 2)
            return stack.enter_context(TestClient(app, base_url="http://localhost"))

        yield client


def check(client, *candidates, remedies=False):
    response = client.post("/v1/check", json={"candidates": candidates, "remedies": remedies})
    assert response.status_code == 200, response.text
    return response.json()


def verdicts_of(body):
    return [result["verdict"] for result in body["results"]]


def follows(body, client, name):
    described = client.get("/openapi.json").json()
    jsonschema.validate(body, {"$ref": f"#/components/schemas/{name}", **described}, jsonschema.Draft202012Validator)


def test_the_verdicts_are_those_of_a_scan(start, tmp_path, allowed_dbw):
    rows = [ground(eirp_dbw=allowed_dbw + added_db) for added_db in (3, -8, -12, -12)]
    rows += [ground(eirp_dbw=None), ground(frequency_mhz=150.125), ground(height_m="tall")]
    client = start()
    body = check(client, *rows, remedies=True)
    assert verdicts_of(body) == verdicts(scan(rows, [SONDE], existing=tmp_path / "old.csv"))
    assert len(set(verdicts_of(body))) == 6
    follows(body, client, "Results")
    follows(client.get("/v1/health").json(), client, "Health")
    for remedy in check(client, rows[1], remedies=True)["results"][0]["remedies"][:2]:
        assert verdicts_of(check(client, rows[1] | {remedy["change"]: remedy["value"]})) == ["pass"]
    quick = check(client, rows[1])["results"][0]
    assert quick["remedies"] == [] and quick["sums"][0]["margin_db"] < 0


@pytest.mark.parametrize(
    ("candidate", "reason"),
    [
        (ground(eirp_dbw="loud"), "eirp_dbw"),
        (ground(eirp_dbw=True), "eirp_dbw must be a number"),
        (ground(licensee={"name": "x"}), "licensee must be"),
        (ground(licensee="\ud800"), "not valid Unicode"),
        (ground(licence="x" * 1001), "longer than 1,000"),
        (ground(latitude_deg=10**400), "latitude_deg"),
        (ground(pattern="old.csv"), "pattern 'old.csv' is not one of"),
        (ground(frequency_mhz=None), "frequency_mhz"),
        (ground(eirp_dbw=None, eirp=30), "eirp"),
        (ground() | {str(n): 1 for n in range(100)}, "more than 100 fields"),
        ({"frequency_mhz": 403}, "assignment_id"),
        ({}, "frequency_mhz"),
    ],
)
def test_a_bad_candidate_is_invalid_and_the_others_are_answered(start, candidate, reason):
    client = start()
    body = json.dumps({"candidates": [candidate, ground(eirp_dbw=-120)]})
    first, second = client.post("/v1/check", content=body, headers=JSON).json()["results"]
    assert (first["verdict"], second["verdict"]) == ("invalid", "pass")
    assert reason in first["reason"] and "--" not in first["reason"] and "Arrow" not in first["reason"]
    assert "Verdict: invalid" in client.post("/v1/letter", content=body, headers=JSON).text


def test_an_unknown_field_is_named(start):
    assert "colour" in " ".join(check(start(), ground(colour="red"))["warnings"])


def test_a_bad_request_is_refused_with_its_cause(start):
    client, one = start(), json.dumps(ground())
    for body, status, cause in [
        (b"{not json", 400, "line 1 column 2"),
        (b'{"candidates": ["\xff"]}', 400, "UTF-8"),
        ("[" * 100_000, 400, "nested"),
        ("[" * 30 + "]" * 30, 400, "nested"),
        ('{"candidates": [{"eirp_dbw": NaN}]}', 400, "NaN"),
        ('{"candidates": [{"eirp_dbw": 1, "eirp_dbw": 2}]}', 400, "twice"),
        ("[]", 422, "must be an object"),
        ("{}", 422, "at least one"),
        ('{"candidates": []}', 422, "at least one"),
        ('{"candidates": "old.csv"}', 422, "must be a list"),
        (f'{{"candidates": [{one}, "old.csv"]}}', 422, "Candidate 2"),
        (f'{{"candidates": [{one}], "remedies": "no"}}', 422, "true or false"),
        (f'{{"candidates": [{one}], "stations": "old.csv"}}', 422, "'stations'"),
        (json.dumps({"candidates": [{}] * 101}), 413, "The limit is 100"),
        (json.dumps({"candidates": [{}] * 501, "remedies": False}), 413, "500"),
        (" " * (bodies.MOST_BYTES + 1), 413, "1,048,576 bytes"),
        (iter([b" " * bodies.MOST_BYTES, b" "]), 413, "1,048,576 bytes"),  # with no Content-Length
    ]:
        response = client.post("/v1/check", content=body, headers=JSON)
        assert (response.status_code, cause in response.json()["detail"]) == (status, True), response.text
    assert client.post("/v1/check", content=one).status_code == 415
    assert verdicts_of(check(client, ground(eirp_dbw=-120))) == ["pass"]


def test_a_changed_register_is_used_at_once_and_a_broken_one_is_not(start, tmp_path, allowed_dbw):
    client, candidate, path = start(), ground(eirp_dbw=allowed_dbw - 3), tmp_path / "old.csv"
    assert verdicts_of(check(client, candidate)) == ["contributes"]
    for damage in ("", "assignment_id,frequency_mhz\n", "assignment_id,frequency_mhz\nOLD,x\n", None):
        path.unlink() if damage is None else path.write_text(damage)
        body, health = check(client, candidate), client.get("/v1/health").json()
        assert (verdicts_of(body), body["complete"], health["status"]) == (["contributes"], False, "stale")
        assert body["warnings"][0] == health["error"] and "still in use" in health["error"]
    os.replace(saved(tmp_path / "new.csv", [ground("OLD", eirp_dbw=-120)]), path)
    body, health = check(client, candidate), client.get("/v1/health").json()
    assert (verdicts_of(body), body["complete"], health["status"], health["error"]) == (["pass"], True, "ok", None)


def test_a_register_that_was_cut_short_is_incomplete_until_it_is_whole_again(start, tmp_path):
    days, rows = [date(2030, 1, 1)], [ground(f"OLD{n}", eirp_dbw=-120) for n in range(20)]
    saved(tmp_path / "old.csv", rows)
    client, candidate = start(today=lambda: days[-1]), ground(eirp_dbw=-120)
    for count, day, status in ((3, 1, "shrunk"), (3, 2, "shrunk"), (4, 2, "shrunk"), (18, 2, "ok")):
        saved(tmp_path / "old.csv", rows[:count])
        days.append(date(2030, 1, day))
        body, health = check(client, candidate), client.get("/v1/health").json()
        letter = client.post("/v1/letter", json={"candidates": [candidate]}).text
        assert (health["status"], health["rows"], body["complete"]) == (status, count, status == "ok")
        assert ("register was incomplete" in letter) == (status == "shrunk")


@pytest.mark.parametrize("broken", [False, True])
def test_a_licence_expires_at_midnight(start, tmp_path, allowed_dbw, broken):
    days = [date(2030, 1, 1)]
    client, candidate = start(today=lambda: days[-1]), ground(eirp_dbw=allowed_dbw - 3)
    if broken:
        (tmp_path / "old.csv").write_text("")
    assert verdicts_of(check(client, candidate)) == ["contributes"]
    days.append(date(2030, 1, 2))
    body = check(client, candidate)
    assert (verdicts_of(body), body["as_of"]) == (["pass"], "2030-01-02")


def test_loopback_refuses_a_foreign_host_header(start):
    client = start()
    for host, status in {"localhost:80": 200, "[::1]:8000": 200, "127.0.0.1": 200, "localhost.invalid": 400}.items():
        assert client.get("/v1/health", headers={"Host": host}).status_code == status, host
    assert client.get("/", headers={"Host": "127.0.0.1.invalid"}).status_code == 400


def test_any_other_address_needs_the_token(start):
    """The client calls the application directly, so nothing listens on the address."""
    with pytest.raises(CheckerError, match="SPECTRUM_CHECKER_TOKEN"):
        Access("checker.invalid")
    access = Access("checker.invalid", "invented-token")
    client = start(access)
    for header, status in {"": 401, "Bearer": 401, "Bearer invented": 401, "bearer invented-token": 200}.items():
        assert client.get("/v1/health", headers={"Authorization": header}).status_code == status, header
    assert client.post("/v1/check", json={"candidates": [ground()]}).status_code == 401
    assert "invented-token" not in client.get("/").text + repr(access)


def test_the_letter_and_the_channel_plan(start, tmp_path):
    (tmp_path / "plan.csv").write_text("frequency_mhz\n403.5\n410\n")
    client = start(channels=str(tmp_path / "plan.csv"))
    page = client.post("/v1/letter", json={"candidates": [ground(eirp_dbw=0, licensee="<Rail>")]}).text
    assert all(part in page for part in ("&lt;Rail&gt;", "Frequency: 410 MHz", "<svg")) and "OLD" not in page
    two = [ground(licensee="One"), ground(licensee="Two")]
    assert client.post("/v1/letter", json={"candidates": two, "remedies": False}).status_code == 422


def test_every_field_is_described_with_its_unit(start):
    units = {"_mhz": "MHz", "_khz": "kHz", "_dbw": "dBW", "_dbi": "dBi", "_km": "km", "_m": "in m", "_deg": "degrees"}
    for schema in start().get("/openapi.json").json()["components"]["schemas"].values():
        for name, field in schema["properties"].items():
            assert field["description"]
            assert all(unit in field["description"] for end, unit in units.items() if name.endswith(end)), name
