"""The text of `rules show` and `rules verify`."""

from collections.abc import Iterable, Mapping, Sequence

from checker.criteria.derivation import Verification, equivalent_pfd
from checker.criteria.model import PLATFORMS, AnyRule, Criterion, EmissionMask, Rule, StationlessRule
from checker.reports.rule_data import described_stationless
from checker.reports.text.layout import bandwidth, columns, counted, wrapped
from checker.reports.text.wording import TIME_BASES, setting


def stationless_lines(rule: StationlessRule) -> list[str]:
    lines = _heading(rule, {"kind": f"{rule.kind}, which needs no station"})
    for criterion in described_stationless(rule)["criteria"]:
        facts = {
            **{key: setting(value) for key, value in criterion["settings"].items()},
            "interferers": len(criterion["interferers"]) < len(PLATFORMS) and ", ".join(criterion["interferers"]),
            "if exceeded": criterion["if_exceeded"],
            "meant for": ", ".join(criterion["meant_for_services"]),
        }
        lines += ["", "{criterion} ({source})".format_map(criterion), *_facts(facts), *wrapped(criterion["note"], "  ")]
    return lines


def mask_lines(mask: EmissionMask) -> list[str]:
    unit = "kHz" if mask.offset_unit == "khz" else "% of the bandwidth"
    harmonics = (
        f"{mask.harmonics_below_carrier_db:g} dB below the carrier, or {mask.harmonics_floor_dbw:g} dBW if higher"
    )
    points = [(f"{offset:.10g}", f"{attenuation_db:g}") for offset, attenuation_db in mask.points]
    return [
        f"{mask.id}: an emission mask",
        *_facts({"source": mask.source, "harmonics": harmonics}),
        *wrapped(mask.note, "  "),
        "",
        *columns([(f"offset from the centre, {unit}", "attenuation, dB"), *points], right={0, 1}),
    ]


def show_lines(rule: Rule, gain_dbi: float | None) -> list[str]:
    outside = [*(["pulsed emissions"] if rule.excludes_pulsed else []), *sorted(rule.excluded_services)]
    facts = {
        "station_type": rule.station_type or "none: it protects the geostationary arc",
        "receiver": " or ".join(rule.receivers),
        "pointing": rule.station_type and rule.pointing,
        "gain": rule.station_type and ("the station's" if rule.gain_dbi is None else f"{rule.gain_dbi:g} dBi"),
        "satellite's altitude": rule.altitude_km and f"{rule.altitude_km:g} km",
        "limits": "the aggregate interference" if rule.sharing == "aggregate" else "each single entry",
        "does not cover": ", ".join(outside),
    }
    lines = _heading(rule, facts)
    gain_dbi = rule.gain_dbi if gain_dbi is None else gain_dbi
    pfds = [equivalent_pfd(rule, criterion, gain_dbi) for criterion in rule.criteria]
    for criterion, pfd in zip(rule.criteria, pfds, strict=True):
        lines += ["", *_criterion_lines(criterion, pfd and f"{pfd:.1f} dB(W/m2) at mid-band, for {gain_dbi:g} dBi")]
    if rule.equivalent_pfd_below_dbi is not None and not any(pfds):
        below = f"{rule.equivalent_pfd_below_dbi:g} dBi"
        lines += ["", f"An antenna below {below} that does not track has an equivalent pfd: give it with --gain-dbi."]
    return lines


def _criterion_lines(criterion: Criterion, pfd: object) -> list[str]:
    width = bandwidth(criterion.reference_bandwidth_khz)
    limits = []
    for point in criterion.points:
        level = "the station's limit" if point.level is None else f"{round(point.level, 2):g} {criterion.unit}"
        when = f"for {point.percent:g} % {TIME_BASES[criterion.time_base]}" if point.percent else criterion.time_base
        limits.append(("", f"{level} in {width}, {when}"))
    facts = {
        "equivalent pfd": pfd,
        "interferers": ", ".join(name for name in PLATFORMS if name in criterion.interferers),
        "wanted link": criterion.min_elevation_deg and f"at or above {criterion.min_elevation_deg:g} degrees",
        "if exceeded": criterion.if_exceeded,
        "meant for": ", ".join(sorted(criterion.meant_for_services)),
    }
    table = columns([("limit", limits[0][1]), *limits[1:], *((name, fact) for name, fact in facts.items() if fact)])
    notes = [*wrapped(criterion.note, "  "), *wrapped(criterion.oddity and f"Oddity: {criterion.oddity}", "  ")]
    return [f"{criterion.name} ({criterion.source})", *table, *notes]


def verify_lines(checks: Sequence[Verification], oddities: Iterable[str]) -> list[str]:
    derived = [check for check in checks if check.agrees is not None]
    rows = [
        (
            check.rule_id,
            check.criterion,
            f"{check.printed_level:g}",
            f"{check.derived_level:.2f}",
            f"{check.difference_db:+.2f}",
            "" if check.agrees else "DIFFERS",
            check.printed_percent and f"{check.printed_percent:g}",
            check.derived_percent and f"{check.derived_percent:.3g}",
        )
        for check in derived
    ]
    header = ("rule", "criterion", "printed", "derived", "dB", "", "printed %", "derived %")
    differing = sum(not check.agrees for check in derived)
    remarks = [*(f"{check.rule_id}, {check.criterion}: {check.oddity}" for check in checks if check.oddity), *oddities]
    return [
        *columns([header, *rows], right={2, 3, 4, 6, 7}),
        "",
        f"{differing} of {counted(len(derived), 'derived level')} differ by more than their rounding.",
        f"Criteria with no inputs to derive them from: {len(checks) - len(derived)}.",
        "A scan always applies the printed level.",
        *(["", "Oddities:"] if remarks else []),
        *(line for remark in remarks for line in wrapped(f"- {remark}", "  ")),
    ]


def _heading(rule: AnyRule, facts: Mapping[str, object]) -> list[str]:
    facts = {
        "source": rule.source,
        "file": rule.file,
        "band": band(rule),
        **facts,
        "replaces": ", ".join(rule.replaces),
    }
    return [f"{rule.id}: {rule.title}" if rule.title else rule.id, *_facts(facts), *wrapped(rule.note, "  ")]


def _facts(facts: Mapping[str, object]) -> list[str]:
    return columns([(name, fact) for name, fact in facts.items() if fact])


def band(rule: AnyRule) -> str:
    return f"{rule.band_low_mhz:.10g}-{rule.band_high_mhz:.10g} MHz"
