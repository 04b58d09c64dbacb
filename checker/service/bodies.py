"""Reads the body of a request, or refuses it with the cause."""

import asyncio
import json
from dataclasses import dataclass
from typing import Any, NoReturn

from fastapi import HTTPException, Request
from starlette.requests import ClientDisconnect

MOST_BYTES = 1 << 20
MOST_CANDIDATES = 500
MOST_WITH_REMEDIES = 100
_MOST_DEPTH = 20
_PATIENCE_S = 30
_EXAMPLE = '{"candidates": [{"assignment_id": "A", "frequency_mhz": 403, ...}]}'


@dataclass(frozen=True)
class Asked:
    candidates: list[dict[str, Any]]  # numbers are kept as text, and are read as a table's cells are
    remedies: bool


async def read_request(request: Request) -> Asked:
    if request.headers.get("content-type", "").partition(";")[0].strip().lower() != "application/json":
        raise HTTPException(415, "Send the body as JSON, with the header Content-Type: application/json.")
    body = _parsed(await _bytes(request))
    if not isinstance(body, dict):
        raise HTTPException(422, f"The body must be an object, such as {_EXAMPLE}.")
    if unknown := [key for key in body if key not in ("candidates", "remedies")]:
        raise HTTPException(422, f"The body has the key {unknown[0][:60]!a}. It takes only candidates and remedies.")
    candidates, remedies = body.get("candidates"), body.get("remedies")
    if not isinstance(candidates, list) or not candidates:
        raise HTTPException(422, f"candidates must be a list of at least one object, such as {_EXAMPLE}.")
    if not isinstance(remedies, bool | None):
        raise HTTPException(422, "remedies must be true or false.")
    remedies = remedies is not False
    if len(candidates) > (MOST_WITH_REMEDIES if remedies else MOST_CANDIDATES):
        limits = f'The limit is {MOST_WITH_REMEDIES}, or {MOST_CANDIDATES} with "remedies": false.'
        raise HTTPException(413, f"The request has {len(candidates):,} candidates. {limits}")
    for number, candidate in enumerate(candidates, 1):
        if not isinstance(candidate, dict):
            raise HTTPException(422, f"Candidate {number} must be an object of fields and their values.")
    return Asked(candidates, remedies)


async def _bytes(request: Request) -> bytes:
    """A body that is too large is read for a moment longer, so that its sender can still receive the refusal."""
    body, loop = bytearray(), asyncio.get_running_loop()
    declared = request.headers.get("content-length", "")
    too_large = declared.isdecimal() and (len(declared) > 18 or int(declared) > MOST_BYTES)
    try:
        async with asyncio.timeout(1 if too_large else _PATIENCE_S) as timeout:
            async for chunk in request.stream():
                if not too_large:
                    body += chunk
                    if too_large := len(body) > MOST_BYTES:
                        timeout.reschedule(loop.time() + 1)
    except (TimeoutError, ClientDisconnect):
        if not too_large:
            raise HTTPException(408, f"The body did not arrive within {_PATIENCE_S} s.") from None
    if too_large:
        raise HTTPException(413, f"The body is larger than the limit of {MOST_BYTES:,} bytes.")
    return bytes(body)


def _parsed(data: bytes) -> Any:
    too_deep = HTTPException(400, f"The JSON is nested more than {_MOST_DEPTH} levels deep.")
    try:
        body = json.loads(data, parse_float=str, parse_int=str, parse_constant=_no_constant, object_pairs_hook=_object)
    except RecursionError:
        raise too_deep from None
    except UnicodeError:
        raise HTTPException(400, "The body is not valid JSON: it is not in UTF-8.") from None
    except ValueError as error:
        raise HTTPException(400, f"The body is not valid JSON: {error}.") from None
    level = [body]
    for _ in range(_MOST_DEPTH + 1):
        inner = (each.values() if isinstance(each, dict) else each for each in level if isinstance(each, dict | list))
        level = [value for values in inner for value in values]
    if level:
        raise too_deep
    return body


def _no_constant(word: str) -> NoReturn:
    raise ValueError(f"{word} is not a JSON number. Use null for a missing value")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"an object has the key {key[:60]!a} twice")
        found[key] = value
    return found
