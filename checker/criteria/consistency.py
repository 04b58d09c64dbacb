"""What a rule's keys must satisfy together, beyond the schema."""

from collections.abc import Container, Iterator
from typing import Any

from checker.criteria.document import Place
from checker.criteria.model import INTERFERENCE
from checker.criteria.services import service_key

FROM_STATION = "from-station"
Faults = Iterator[tuple[Place, str]]


def faults(rule: dict[str, Any]) -> Faults:
    """The key and the fault, for each contradiction in a rule that fits the schema."""
    if rule["band_high_mhz"] <= rule["band_low_mhz"]:
        yield ("band_high_mhz",), f"it must be above band_low_mhz, which is {rule['band_low_mhz']:.10g}"
    at_receiver = rule.get("kind", INTERFERENCE) == INTERFERENCE
    if at_receiver:
        yield from _receiver_faults(rule)
    yield from _service_faults(rule, "excluded_services")
    names = {"interpolated"} if "interpolate" in rule else set()
    for index, criterion in enumerate(rule["criteria"]):
        if criterion["name"] in names:
            yield ("criteria", index, "name"), f"the rule already has a criterion {criterion['name']!r}"
        names.add(criterion["name"])
        level_faults = _level_faults(criterion, rule) if at_receiver else ()
        for keys, fault in (*_service_faults(criterion, "meant_for_services"), *level_faults):
            yield ("criteria", index, *keys), fault
    if "interpolate" in rule:
        yield from _interpolation_faults(rule)


def mask_faults(mask: dict[str, Any], taken_ids: Container[str]) -> Faults:
    """The same for an emission mask."""
    if mask["id"].lower() in taken_ids:
        yield ("id",), f"there is already a mask {mask['id']!r}. Choose another id"
    offsets = [offset for offset, _ in mask["points"]]
    for index, (offset, attenuation_db) in enumerate(mask["points"]):
        if offset < 0:
            yield ("points", index), f"the offset {offset:g} is negative. Give one side: the mask is symmetric"
        if index and offset <= offsets[index - 1]:
            fault = f"the offsets must rise, but {offset:g} follows {offsets[index - 1]:g}"
            yield ("points", index), f"{fault}. For a step, give two offsets that are close together"
        if not 0 <= attenuation_db <= 300:
            yield ("points", index), f"the attenuation must be from 0 to 300 dB, not {attenuation_db:g}"


def _receiver_faults(rule: dict[str, Any]) -> Faults:
    receivers = rule.get("receivers", ["ground"])
    if "gso-arc" not in receivers:
        if "station_type" not in rule:
            yield ("station_type",), "it is missing"
    elif len(receivers) > 1 or "station_type" in rule or rule["sharing"] != "single-entry":
        yield ("receivers",), "a rule for gso-arc has no other receiver, no station_type, and single-entry sharing"
    if "gso" in receivers and rule.get("pointing") != "omni":
        yield ("pointing",), "it must be omni for a receiver on a geostationary satellite"


def _service_faults(entry: dict[str, Any], key: str) -> Faults:
    for index, service in enumerate(entry.get(key, ())):
        if not service_key(service):
            yield (key, index), f"{service!r} names no service"


def _level_faults(criterion: dict[str, Any], rule: dict[str, Any]) -> Faults:
    level, unit, time_base = criterion["level"], criterion["unit"], criterion["time_base"]
    if time_base in ("peak", "nominal"):
        if "percent" in criterion:
            yield ("percent",), f"a {time_base} level has no percentage"
    elif "percent" not in criterion:
        yield ("percent",), f"it is missing, and the time_base {time_base!r} needs it"
    if time_base == "peak" and criterion.get("interferers") != ["space"]:
        yield ("time_base",), "peak needs interferers [space]. Other paths have no peak: give a percent, from 0.001"
    if level == FROM_STATION:
        if (unit, criterion["reference_bandwidth_khz"], time_base) != ("dBW", 0.001, "nominal"):
            yield ("level",), "from-station needs unit dBW, reference_bandwidth_khz 0.001 and time_base nominal"
    elif unit in ("dBW", "dB(W/m2)") and level >= 0:
        yield ("level",), f"{level:g} {unit} would protect nothing. It seems to lack its minus sign"
    at_arc = rule.get("receivers") == ["gso-arc"]
    if at_arc and unit != "dB(W/m2)":
        yield ("unit",), "it must be dB(W/m2) for a limit at gso-arc"
    if at_arc and time_base != "peak":
        yield ("time_base",), "it must be peak for a limit at gso-arc"
    inputs = criterion.get("derivation")
    if inputs is not None and ("noise_dbw_hz" in inputs) == ("aggregate_dbw" in inputs):
        yield ("derivation",), "it needs either noise_dbw_hz or aggregate_dbw"
    elif inputs and inputs.get("link_margin_db", 1) < 0.001 and "min_margin_db" not in inputs:
        yield ("derivation", "link_margin_db"), "it must be above 0, unless min_margin_db is given"


def _interpolation_faults(rule: dict[str, Any]) -> Faults:
    timed = {criterion["name"]: criterion for criterion in rule["criteria"] if "percent" in criterion}
    names = rule["interpolate"]["between"]
    if absent := [name for name in names if name not in timed]:
        yield ("interpolate", "between"), f"the rule has no criterion {absent[0]!r} with a percentage"
        return
    first, second = (timed[name] for name in names)
    for key in ("unit", "reference_bandwidth_khz", "time_base"):
        if first[key] != second[key]:
            yield ("interpolate", "between"), f"the two criteria differ in {key}"
    low, high = sorted((first["percent"], second["percent"]))
    for index, percent in enumerate(rule["interpolate"]["at_percent"]):
        if not low < percent < high:
            yield ("interpolate", "at_percent", index), f"{percent:g} is not between {low:g} and {high:g}"
