"""The variables of a letter's template. They are plain data, and hold nothing about other licensees."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from checker.reports.letter.drawing import profile_svg
from checker.reports.text.budgets import budget
from checker.reports.text.layout import bandwidth
from checker.reports.text.remedies import QUANTITIES, quantity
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
_CONCLUSIONS = {
    "violation": "The assignment exceeds a protection criterion on its own. It cannot go ahead as applied for.",
    "contributes": "The assignment meets each criterion as a single entry, but with it the aggregate interference "
    "exceeds a criterion. It cannot go ahead as applied for.",
    "study": "The assignment may exceed a protection criterion. It needs a closer study or coordination first.",
    "unassessed": "The assignment could not be assessed in full, because data is missing. This is not an approval.",
    "invalid": "The application has a value that cannot be read or is impossible, so it was not assessed.",
    "pass": "The assignment meets every criterion that was checked.",
    "not-applicable": "None of the criteria that were checked applies to the assignment.",
}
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
    findings = [{name: value for name, value in each.items() if name != "waiver"} for each in answer["findings"]]
    budgets = [budget(finding, summary, answer["sums"]) for finding in findings]
    worst: dict[str, int] = {}  # the first finding at each station or rule that fails, or else the very first
    for index, finding in enumerate(findings):
        if not index or finding["verdict"] in NAMED:
            worst.setdefault(finding["station_id"] or finding["rule_id"], index)
    return {
        **answer,
        "findings": findings,
        "conclusion": _CONCLUSIONS[answer["verdict"]],
        "applied_for": list(_applied_for(case.values)),
        "budgets": [
            asdict(budgets[index]) | _path(findings[index], case.profiles)
            for index in list(worst.values())[:_MOST_BUDGETS]
        ],
        "assumptions": {word: meaning for each in budgets for word, meaning in each.assumptions.items()},
    }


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
        "Every transmitter is taken to send all the time, with its power spread evenly over its bandwidth. "
        "No polarisation or clutter loss is credited."
    )
    if not options.get("unwanted_emissions"):
        yield "The verdict covers the power inside the channel. Skirts and harmonics are included only in remedies."
    if summary["pairs"]["on_ground"]:
        climate = (f"{name} = {options[key]:g}" for key, name in (("delta_n", "ΔN"), ("n0", "N0")) if key in options)
        yield ", ".join([f"Propagation: radio-climatic zone {options['zone']}", *climate]) + "."
    if ignored := summary.get("ignored_rules"):
        yield f"These rules were not applied: {', '.join(ignored)}."
    if summary.get("incomplete"):  # its sentences may name files and rows of the register
        yield "The register was incomplete or out of date, so the aggregate interference may be higher than computed."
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
