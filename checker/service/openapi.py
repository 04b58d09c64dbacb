"""The content of /openapi.json. Candidates and results are described by the files in schemas/."""

import json
from importlib.metadata import version
from typing import Any

from checker.api.requests import MOST_CHARACTERS, MOST_FIELDS
from checker.records.columns import PROBLEM
from checker.resources import data_folder
from checker.service.bodies import MOST_BYTES, MOST_CANDIDATES, MOST_WITH_REMEDIES

_FIELDS = {
    "assignment_id": "Your identifier for the assignment.",
    "name": "What people call it: a site, a call sign or a satellite.",
    "licence": "The licence that it belongs to.",
    "licensee": "The applicant. The letter is addressed to this name.",
    "frequency_mhz": "The centre frequency, in MHz. Give this, or both edges.",
    "frequency_low_mhz": "The lower edge of the emission or of its tuning range, in MHz.",
    "frequency_high_mhz": "The upper edge of the emission or of its tuning range, in MHz.",
    "bandwidth_khz": "The necessary bandwidth, in kHz.",
    "emission": "The emission designator, such as 16K0F3E. It gives the bandwidth if bandwidth_khz is missing.",
    "eirp_dbw": "The EIRP in the main beam, in dBW.",
    "erp_dbw": "The ERP, in dBW. It gives the EIRP if eirp_dbw is missing.",
    "power_dbw": "The transmitter's power, in dBW. With gain_dbi, it gives the EIRP if that is missing.",
    "line_loss_db": "The loss between the transmitter and the antenna, in dB.",
    "unwanted_eirp_dbw_mhz": "The EIRP density of unwanted emissions in a navigation band, in dB(W/MHz).",
    "mask": "The id of an emission mask in the service's rule files.",
    "platform": "Where the transmitter is. The default is ground.",
    "latitude_deg": "The WGS84 latitude, in degrees north.",
    "longitude_deg": "The WGS84 longitude, in degrees east.",
    "height_m": "The antenna's height above the ground, in m.",
    "ground_elevation_m": "The ground's height above sea level, in m.",
    "radius_km": "The radius of the circle in which the transmitter may be, in km.",
    "gain_dbi": "The antenna's peak gain, in dBi.",
    "azimuth_deg": "The main beam's azimuth, in degrees clockwise from true north.",
    "elevation_deg": "The main beam's elevation above the horizontal, in degrees.",
    "beamwidth_deg": "The half-power beamwidth, in degrees.",
    "pattern": "The antenna pattern: omni, sector, dish, or that of a plugin. By default the gain decides.",
    "rx_latitude_deg": "The latitude of the link's far end, in degrees north. The far end gives the azimuth.",
    "rx_longitude_deg": "The longitude of the link's far end, in degrees east.",
    "gso_longitude_deg": "The geostationary position that it occupies or points at, in degrees east.",
    "altitude_km": "The altitude of a satellite's circular orbit, in km.",
    "inclination_deg": "The inclination of a satellite's orbit, in degrees.",
    "norad_id": "A satellite's catalogue number in the service's orbit files.",
    "count": "The number of identical transmitters or satellites.",
    "service": "The radio service, such as fixed.",
    "system": "The system that it belongs to. A station is not protected from its own system.",
    "direction": "tx for a transmitter, or rx for a receiver, which is not assessed.",
    "status": "The licence's status. An assignment that is cancelled or has expired is not assessed.",
    "valid_to": "The last day on which it is in force.",
    "assumptions": "Your own words for what was assumed, joined by semicolons. They are copied to the findings.",
}
_REFUSALS = {
    "400": "The body is not valid JSON, or the Host header is not that of the service.",
    "408": "The body did not arrive in time.",
    "413": f"The body is over {MOST_BYTES:,} bytes, or has too many candidates.",
    "415": "The Content-Type is not application/json.",
    "422": "The JSON does not have the form of a request.",
    "500": "The service could not answer. Its log gives the cause.",
}
_STATUS = "stale: newer files are not in use. shrunk: the register has lost over a tenth of its rows."
_TEXTS = {"type": "array", "items": {"type": "string"}}
_AS_OF = {"description": "The date that decides what is in force.", "type": "string", "format": "date"}


def document(needs_token: bool) -> dict[str, Any]:
    refusals = _REFUSALS | ({"401": "The token is missing or wrong."} if needs_token else {})
    errors = {status: _json(text, "Error") for status, text in refusals.items()}
    body = {"required": True, **_json("The candidates.", "Request")}
    page = {"description": "One self-contained page.", "content": {"text/html": {"schema": {"type": "string"}}}}
    check = {
        "operationId": "check",
        "summary": "Assess candidates beside the register",
        "description": "The candidates of one request count against each other. None is added to the register.",
        "requestBody": body,
        "responses": {"200": _json("A result for each candidate, in order.", "Results"), **errors},
    }
    letter = {
        "operationId": "letter",
        "summary": "Write the letter about the candidates of one licensee",
        "requestBody": body,
        "responses": {"200": page, **errors},
    }
    health = {
        "operationId": "health",
        "summary": "Show which register is in service",
        "responses": {"200": _json("The service can answer.", "Health")},
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": "spectrum-checker", "version": version("spectrum-checker")},
        "paths": {"/v1/check": {"post": check}, "/v1/letter": {"post": letter}, "/v1/health": {"get": health}},
        "components": {"schemas": _schemas(), "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}},
        "security": [{"token": []}] if needs_token else [],
    }


def _schemas() -> dict[str, Any]:
    row = _stored("input-assignment")
    candidate = _object(
        f"A proposed assignment, with at most {MOST_FIELDS} fields of {MOST_CHARACTERS:,} characters. It needs "
        "frequency_mhz or both edges. With a bad value it is `invalid`, and the other candidates are still answered.",
        **{
            name: field | {"description": _FIELDS[name]} for name, field in row["properties"].items() if name != PROBLEM
        },
    )
    candidates = _list(f"At most {MOST_WITH_REMEDIES} with remedies, or {MOST_CANDIDATES} without.", "Candidate")
    request = _object(
        "A coordination request.",
        candidates=candidates | {"minItems": 1, "maxItems": MOST_CANDIDATES},
        remedies=_field("boolean", "Whether to search for remedies, which can take seconds.") | {"default": True},
    )
    return {
        "Request": request | {"required": ["candidates"], "additionalProperties": False},
        "Candidate": candidate | {"required": row["required"]},
        "Results": _object(
            "The answer to a request.",
            results=_list("One for each candidate, in the order of the request.", "Result"),
            as_of=_AS_OF,
            complete=_field(
                "boolean", "False if the register is out of date or incomplete. Do not rely on a pass then."
            ),
            warnings={"description": "What to know about the request and the register.", **_TEXTS},
        ),
        **_stored("explanation")["$defs"],
        "Health": _object(
            "The state of the service.",
            status=_field("string", _STATUS) | {"enum": ["ok", "stale", "shrunk"]},
            error=_field(["string", "null"], "Why the status is not ok."),
            as_of=_AS_OF,
            loaded_at=_field("string", "When the register in service was loaded, in UTC.") | {"format": "date-time"},
            rows=_field("integer", "The number of rows in the register."),
            stations=_field("integer", "The number of stations."),
            inputs=_list("The files in service.", "Input"),
            warnings={"description": "What to know about those files.", **_TEXTS},
            version=_field("string", "The release of spectrum-checker."),
        ),
        "Input": _object(
            "A file that the service has loaded.",
            role=_field("string", "What it is for, such as existing or stations."),
            name=_field("string", "Its name."),
            sha256=_field("string", "Its SHA-256 checksum."),
        ),
        "Error": _object("A refusal.", detail=_field("string", "The cause.")),
    }


def _stored(name: str) -> Any:
    text = (data_folder("schemas") / f"{name}.schema.json").read_text(encoding="utf-8")
    return json.loads(text.replace("#/$defs/", "#/components/schemas/"))


def _object(description: str, /, **properties: dict[str, Any]) -> dict[str, Any]:
    return {"description": description, "type": "object", "required": list(properties), "properties": properties}


def _field(kind: str | list[str], description: str) -> dict[str, Any]:
    return {"description": description, "type": kind}


def _list(description: str, of: str) -> dict[str, Any]:
    return {"description": description, "type": "array", "items": {"$ref": f"#/components/schemas/{of}"}}


def _json(description: str, schema: str) -> dict[str, Any]:
    content = {"application/json": {"schema": {"$ref": f"#/components/schemas/{schema}"}}}
    return {"description": description, "content": content}
