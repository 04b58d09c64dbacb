"""The variables of a letter's template. They are plain data, and hold nothing about other licensees."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from checker.reports.letter.drawing import profile_svg
from checker.reports.text.budgets import budget
from checker.reports.text.layout import bandwidth
from checker.reports.text.remedies import QUANTITIES, quantity
from checker.reports.text.wording import CONCLUSIONS, criterion_words
from checker.workflow.status import NAMED

Row = Mapping[str, Any]

_MOST_BUDGETS = 3
_TEXTS = {
    "name": "Name",
    "licence": "Licence",
    "service": "Service",
    "emission": "Emission",
    "pattern": "Antenna pattern",
    "mask": "Emission mask",
    "norad_id": "Catalogue number",
}
_INCOMPLETE = "The register was incomplete or out of date, so the aggregate interference may be higher than computed."
_ZONES = {"auto": "taken from a map of land and sea", "inland": "inland on every path", "sea": "sea on every path"}
_ROLES = {"assignments": "Assignments", "existing": "Register", "stations": "Stations", "orbits": "Orbits"}


@dataclass(frozen=True)
class Case:
    answer: Row  # as `explain --json` gives it
    values: Row  # the assignment's canonical columns, as far as they are known
    profiles: Mapping[str, Row]  # the fields of each ground path's profile, by station


def variables(cases: Sequence[Case], summary: Row) -> dict[str, Any]:
    """docs/coordination.md lists them. Templates that agencies have written rely on every name."""
    return {
        "date": summary["as_of"],
        "licensee": next((case.answer["licensee"] for case in cases if case.answer["licensee"]), None),
        "assignments": [_assignment(case, summary) for case in cases],
        "method": list(_method(summary)),
        "inputs": list(_inputs(summary)),
        "version": summary["versions"]["spectrum-checker"],
    }


def _assignment(case: Case, summary: Row) -> dict[str, Any]:
    answer = case.answer
    findings = [_finding(each) for each in answer["findings"]]
    budgets = [budget(finding, summary, answer["sums"]) for finding in findings]
    worst: dict[str, int] = {}  # the first finding at each station or rule that fails, or else the very first
    for index, finding in enumerate(findings):
        if not index or finding["verdict"] in NAMED:
            worst.setdefault(finding["station_id"] or finding["rule_id"], index)
    return {
        **answer,
        "findings": findings,
        "reason": answer["reason"].replace("are assessed only with --unwanted-emissions", "were not assessed"),
        # The summary's own sentences on what is incomplete may name files and rows of the register.
        "conclusion": CONCLUSIONS[answer["verdict"]] + (f" {_INCOMPLETE}" if summary.get("incomplete") else ""),
        "applied_for": list(_applied_for(case.values)),
        "budgets": [
            asdict(budgets[index]) | _path(findings[index], case.profiles)
            for index in list(worst.values())[:_MOST_BUDGETS]
        ],
        "assumptions": {word: meaning for each in budgets for word, meaning in each.assumptions.items()},
    }


def _finding(finding: Row) -> dict[str, Any]:
    """A waiver's reason is the agency's own note, so it is left out."""
    cells = {name: value for name, value in finding.items() if name != "waiver"}
    return cells | {"criterion_text": criterion_words(finding["criterion"])}


def _applied_for(values: Row) -> Iterator[tuple[str, str]]:
    for column, (label, unit) in QUANTITIES.items():
        if isinstance(value := values.get(column), float):
            yield label, bandwidth(value) if column == "bandwidth_khz" else quantity(column, value)
        elif value is not None:
            yield label, f"{value} {unit}"
    if values.get("platform") not in (None, "ground"):
        yield "Platform", values["platform"]
    if values.get("count") not in (None, 1):
        yield "Number of transmitters", str(values["count"]).removesuffix(".0")
    yield from ((label, values[column]) for column, label in _TEXTS.items() if values.get(column))


def _path(finding: Row, profiles: Mapping[str, Row]) -> dict[str, Any]:
    profile = profiles.get(finding["station_id"])
    return {
        "finding": finding,
        "profile": profile and profile_svg(profile, finding["station_id"]),
        "has_terrain": bool(profile and profile["has_terrain"]),
    }


def _method(summary: Row) -> Iterator[str]:
    options = summary["options"]
    yield (
        "Every transmitter is assumed to be on all the time, with its power spread evenly over its bandwidth. "
        "Polarisation loss and clutter loss are not included."
    )
    if not options.get("unwanted_emissions"):
        yield "The verdict covers the power inside the channel. Skirts and harmonics are included only in remedies."
    if summary["pairs"]["on_ground"]:
        climate = (f"{name} = {options[key]:g}" for key, name in (("delta_n", "ΔN"), ("n0", "N0")) if key in options)
        yield ", ".join([f"Propagation: the radio-climatic zone is {_ZONES[options['zone']]}", *climate]) + "."
    if ignored := summary.get("ignored_rules"):
        yield f"These rules were not applied: {', '.join(ignored)}."
    if not any(each["role"] == "stations" for each in summary["inputs"]):
        yield "No stations were given, so only the rules that need no station were applied."
    if options["existing"] and not any(each["role"] == "existing" for each in summary["inputs"]):
        yield "No register was given, so the aggregate interference includes no existing assignment."


def _inputs(summary: Row) -> Iterator[dict[str, str]]:
    """A register's file may be named after a licensee, so only its role is given."""
    for each in summary["inputs"]:
        role = _ROLES.get(each["role"], each["role"].capitalize())
        name = f"{role}: {each['name']}" if each["role"] in ("stations", "orbits") else role
        yield {"name": name, "sha256": each["sha256"]}
    yield from ({"name": f"Rules: {each['name']}", "sha256": each["sha256"]} for each in summary["rule_files"])
