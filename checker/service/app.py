"""The routes."""

import logging
from base64 import b64encode
from collections.abc import Callable
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any

from anyio import CapacityLimiter, to_thread
from fastapi import FastAPI, HTTPException, Request
from fastapi.responses import HTMLResponse, JSONResponse, Response
from jinja2 import Environment, StrictUndefined

from checker.api import explanation
from checker.api.requests import Reply, reply
from checker.errors import CheckerError
from checker.reports.text.remedies import QUANTITIES
from checker.reports.text.wording import CONCLUSIONS, INTERPOLATED
from checker.service.access import Access, Guard
from checker.service.bodies import Asked, read_request
from checker.service.keeper import Keeper, Loaded
from checker.service.openapi import document

_CHECK_WAITS_S, _HEALTH_WAITS_S = 60.0, 2.0  # for a register that is being loaded again
_FORM = Path(__file__).with_name("form")
_LOG = logging.getLogger(__name__)


def make_app(keeper: Keeper, access: Access, jobs: int) -> FastAPI:
    """`jobs` requests with remedies run at a time, and as many without. So a quick one never waits for a slow one."""
    app = FastAPI(openapi_url=None)  # FastAPI's own documentation pages load scripts from outside
    app.add_middleware(Guard, access=access)
    limiters = {remedies: CapacityLimiter(jobs) for remedies in (False, True)}
    form_page, form_policy = _form(needs_token=bool(access.token))
    described = document(needs_token=bool(access.token))

    async def answered(request: Request, respond: Callable[[Loaded, Reply], Response]) -> Response:
        asked = await read_request(request)
        return await to_thread.run_sync(_answered, keeper, asked, respond, limiter=limiters[asked.remedies])

    @app.post("/v1/check")
    async def check(request: Request) -> Response:
        return await answered(request, _as_json)

    @app.post("/v1/letter")
    async def letter(request: Request) -> Response:
        return await answered(request, _as_letter)

    @app.get("/v1/health")
    def health() -> Response:
        return JSONResponse(_health(keeper.current(_HEALTH_WAITS_S)))

    @app.get("/openapi.json")
    async def openapi() -> Response:
        return JSONResponse(described)

    @app.get("/")
    async def form() -> Response:
        return HTMLResponse(form_page, headers={"Content-Security-Policy": form_policy})

    return app


def _answered(keeper: Keeper, asked: Asked, respond: Callable[[Loaded, Reply], Response]) -> Response:
    loaded = keeper.current(_CHECK_WAITS_S)
    try:
        made = reply(
            loaded.register,
            asked.candidates,
            remedies=asked.remedies,
            channels_mhz=loaded.channels_mhz,
            doubts=loaded.doubts,
        )
        return respond(loaded, made)
    except HTTPException:
        raise
    except Exception as error:  # such as a damaged terrain tile, or a fault in the letter's template
        _LOG.error("A request could not be answered: %s", error, exc_info=not isinstance(error, CheckerError))
        raise HTTPException(500, "The service could not answer. Its log gives the cause.") from error


def _as_json(loaded: Loaded, made: Reply) -> Response:
    return JSONResponse(
        {
            "results": [answer.as_json() for answer in made.answers],
            "as_of": loaded.register.setup.as_of.isoformat(),
            "complete": made.complete,
            "warnings": made.warnings,
        }
    )


def _as_letter(loaded: Loaded, made: Reply) -> Response:
    if (count := explanation.licensees(made.answers)) > 1:
        raise HTTPException(422, f"The candidates belong to {count} licensees. A letter goes to only one.")
    return HTMLResponse(explanation.letter(made.answers, loaded.letters).encode(errors="replace"))


def _health(loaded: Loaded) -> dict[str, Any]:
    register, setup = loaded.register, loaded.register.setup
    inputs = [*register.inputs, *setup.inputs]
    return {
        "status": "stale" if loaded.problem else "shrunk" if loaded.shrinkage else "ok",
        "error": " ".join(loaded.doubts) or None,
        "as_of": setup.as_of.isoformat(),
        "loaded_at": loaded.loaded_at,
        "rows": register.rows,
        "stations": len({station.station_id for station in setup.stations}),
        "inputs": [{"role": role, "name": info.name, "sha256": info.sha256} for role, info in inputs],
        "warnings": [*setup.warnings, *(text for _, info in inputs for text in info.warnings)],
        "version": version("spectrum-checker"),
    }


def _form(needs_token: bool) -> tuple[str, str]:
    """The page, and a content security policy that lets it load nothing from outside."""
    template, script = ((_FORM / name).read_text(encoding="utf-8") for name in ("form.html.j2", "form.js"))
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    words = {"conclusions": CONCLUSIONS, "interpolated": INTERPOLATED}
    page = environment.from_string(template).render(
        script=script, needs_token=needs_token, quantities=QUANTITIES, words=words
    )
    digest = b64encode(sha256(script.encode()).digest()).decode()
    allowed = f"script-src 'sha256-{digest}'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'"
    return page, f"default-src 'none'; {allowed}; form-action 'none'; base-uri 'none'; frame-ancestors 'none'"
