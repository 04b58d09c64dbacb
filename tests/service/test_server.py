"""The real command on a loopback port, and its form in a browser. All data is invented."""

import os
import re
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from json import dumps, loads
from pathlib import Path

import pytest

from tests.reports.html.conftest import browser  # noqa: F401
from tests.scans import DEMO, command, ground

WORDS = "serve", "--existing", DEMO / "assignments.csv", "--stations", DEMO / "stations.csv", "--reserve-db", "1"
TOKEN = "invented-token"
LINK = {"frequency_mhz": 8048, "bandwidth_khz": 28000, "eirp_dbw": 45, "latitude_deg": 52.52, "longitude_deg": 6.1}
LINK |= {"height_m": 45, "gain_dbi": 40, "azimuth_deg": 95, "licensee": "Invented <b>Telecom</b>"}


@contextmanager
def serving(token=TOKEN):
    words = [sys.executable, "-m", "checker", *map(str, WORDS), "--port", "0"]
    environment = os.environ | {"SPECTRUM_CHECKER_TOKEN": token}
    with subprocess.Popen(
        words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, env=environment
    ) as server:
        try:
            line = server.stdout.readline()
            assert "Listening" in line, line
            yield server, int(re.search(r"http://127\.0\.0\.1:(\d+)/", line)[1])
        finally:
            server.kill()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM")
def test_sigterm_lets_a_request_finish_and_the_token_is_not_logged():
    with serving() as (server, port):
        connection, body = HTTPConnection("127.0.0.1", port, timeout=120), dumps({"candidates": [ground()]}).encode()
        connection.request("GET", f"/v1/health?token={TOKEN}")
        refusal = connection.getresponse()
        assert refusal.status == 401 and refusal.read()
        headers = {"Content-Type": "application/json", "Content-Length": len(body), "Authorization": f"Bearer {TOKEN}"}
        connection.request("POST", "/v1/check", body[:10], headers)
        time.sleep(0.5)
        server.send_signal(signal.SIGTERM)
        time.sleep(0.5)
        connection.send(body[10:])
        assert loads(connection.getresponse().read())["results"][0]["assignment_id"] == "A"
        assert TOKEN not in server.communicate(timeout=60)[0] and server.returncode == 0


def holds(whole, part):
    """Whether `part` is an extract of `whole`, with the first items of each list."""
    if isinstance(part, dict):
        return all(holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) >= len(part) and all(map(holds, whole, part))
    return whole == part


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_manual_goes_from_curl_to_the_letter(tmp_path):
    page = (Path(__file__).parents[2] / "docs/coordination.md").read_text(encoding="utf-8")
    start, *lines = re.findall(r"^```sh\n(.*?)\n```", page, re.MULTILINE | re.DOTALL)
    request, shown = re.findall(r"^```json\n(.*?)```", page, re.MULTILINE | re.DOTALL)
    assert start.replace("fixtures/demo/", "").split()[1:] == [getattr(word, "name", word) for word in WORDS]
    (tmp_path / "request.json").write_text(request)
    with serving(token="") as (_, port):
        commands = ([*shlex.split(line.replace(":8000/", f":{port}/")), "--noproxy", "*"] for line in lines)
        answer, _ = (subprocess.run(words, cwd=tmp_path, capture_output=True, check=True) for words in commands)
    assert holds(loads(answer.stdout), loads(shown)), answer.stdout
    assert "Verdict: violation" in (tmp_path / "letter.html").read_text(encoding="utf-8")


def test_a_port_in_use_is_reported():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = command(*WORDS, "--port", taken.getsockname()[1])
    assert done.returncode == 2 and "Cannot listen on 127.0.0.1" in done.stderr


def test_the_form_goes_from_a_candidate_to_the_letter(browser):  # noqa: F811
    with serving() as (_, port):
        page, faults, address = browser.new_page(), [], f"http://127.0.0.1:{port}/"
        page.set_default_timeout(120_000)
        page.on("pageerror", faults.append)
        page.on("console", lambda message: "401" in message.text or faults.append(message.text))
        page.on("request", lambda request: address in request.url or faults.append(request.url))
        page.goto(address)
        for name, value in LINK.items():
            page.fill(f"[name={name}]", str(value))
        page.fill("#token", "wrong")
        page.click("button.main")
        page.wait_for_selector("#error:has-text('token is missing or wrong')")

        page.fill("#token", TOKEN)
        page.press("#token", "Enter")
        page.wait_for_selector("#verdict:has-text('NEW: violation')")
        assert "Antenna gain" in page.inner_text("#remedies") and "SA.1026" in page.inner_text("#findings")
        assert "cannot go ahead" in page.inner_text("#conclusion")
        assert "between the long-term and short-term limits" in page.inner_text("#findings")
        page.click("#write")
        assert LINK["licensee"] in page.frame_locator("#letter").locator("p:has-text('To:')").inner_text()
        with page.expect_download() as download:
            page.click("#save")
        assert "<svg" in download.value.path().read_text(encoding="utf-8")

        page.fill("[name=eirp_dbw]", "loud")
        assert page.is_hidden("#result")
        page.click("button.main")
        page.wait_for_selector("#verdict:has-text('invalid')")
        assert "eirp_dbw" in page.inner_text("#reason") and page.is_hidden("#letter")
        page.close()
        assert faults == []
