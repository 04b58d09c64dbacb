"""ITU space filings in the SNS format (.mdb): one row for each emission, frequency and orbit or earth station."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any

import pyarrow as pa

from checker.errors import CheckerError
from checker.records.emissions import widths_khz
from checker.records.text import cell_text
from checker.sources.formats.json_tables import in_batches
from checker.sources.formats.layout import FAULT
from checker.sources.io.files import Member, members, only_member
from checker.sources.registers.access import Record, is_access, read_tables
from checker.sources.registers.classes import AIRBORNE, EARTH_STATION, SERVICES

_BEAM = ("ntc_id", "emi_rcp", "beam_name")
_KEYS = {
    **dict.fromkeys(("com_el", "geo", "non_geo", "orbit", "e_stn"), ("ntc_id",)),
    **dict.fromkeys(("s_beam", "e_ant", "orbit_lnk"), _BEAM),
    **dict.fromkeys(("grp", "emiss", "freq", "assgn", "e_as_stn", "srv_cls"), ("grp_id",)),
    "carrier_fr": ("grp_id", "seq_emiss"),
}
_NEEDED = ("com_el", "grp", "emiss")
_ROUND_KM = 100  # an orbit whose apogee is more than this above its perigee is not taken as a circle
_ROUNDING_DB = 0.25  # a filed density this little above that of a flat emission is taken as flat


def recognises(path: Path) -> bool:
    found = members(path)
    return len(found) == 1 and (found[0] == Member(path) or found[0].key.endswith(".mdb")) and is_access(found[0])


def read(path: Path) -> Iterator[pa.RecordBatch]:
    file = only_member(path)
    tables = read_tables(file, _KEYS)
    if missing := [name for name in _NEEDED if name not in tables]:
        raise CheckerError(
            f"{file.name} is not an ITU space filing: it lacks {', '.join(missing)}. Export its table as CSV."
        )
    return in_batches(Filing(tables).rows(), file.name, ("assignment_id", "frequency_mhz"))


class Filing:
    def __init__(self, tables: Mapping[str, list[Record]]) -> None:
        self._tables = tables
        self._index: dict[tuple[Any, ...], list[Record]] = defaultdict(list)
        for name, key in _KEYS.items():
            for record in tables.get(name, ()):
                self._index[name, *map(record.get, key)].append(record)

    def rows(self) -> Iterator[Record]:
        for group in self._tables["grp"]:
            shared = self._shared(group)
            for emission in self._all("emiss", group) or [{}]:
                for channel, sender in product(self._channels(group, emission), self._senders(group)):
                    row = {**shared, **channel, **_emission(emission, channel), **sender}
                    if row["platform"] == "ground":
                        row["service"] = row["service"] or EARTH_STATION
                        row["platform"] = "air" if set(self._classes(group)) & set(AIRBORNE) else "ground"
                    row["name"] = row.get("name") or row["system"]
                    mhz = channel.get("frequency_mhz") or channel.get("frequency_low_mhz")
                    parts = [row["licence"], group.get("grp_id"), emission.get("seq_no"), mhz, row.pop("number", None)]
                    yield {"assignment_id": "/".join(filter(None, map(cell_text, parts))), **row}
        for emission in self._tables["emiss"]:
            if not self._all("grp", emission):
                name = f"{emission.get('grp_id')}/{emission.get('seq_no')}"
                yield {"assignment_id": name, FAULT: f"the emission {name} belongs to no group in the table grp"}

    def _shared(self, group: Record) -> Record:
        """What all rows of a group have in common."""
        notice, classes = self._one("com_el", group), self._classes(group)
        return {
            "licence": cell_text(group.get("ntc_id")),
            "system": notice.get("sat_name"),
            "licensee": notice.get("adm"),
            "service": SERVICES.get(classes[0]) if len(classes) == 1 else None,
            "status": "withdrawn" if "S" in (notice.get("act_code"), group.get("act_code")) else None,
        }

    def _classes(self, group: Record) -> list[str]:
        return [entry.get("stn_cls") or "" for entry in self._all("srv_cls", group)]

    def _all(self, table: str, record: Record) -> list[Record]:
        return self._index.get((table, *map(record.get, _KEYS[table])), [])

    def _one(self, table: str, record: Record) -> Record:
        return next(iter(self._all(table, record)), {})

    def _channels(self, group: Record, emission: Record) -> list[Record]:
        """Carriers where they are filed. Else the bands, anywhere in which the emission may be."""
        if carriers := self._all("carrier_fr", {**group, "seq_emiss": emission.get("seq_no")}):
            return [{"frequency_mhz": carrier.get("freq_carr")} for carrier in carriers]
        bands = [(band.get("freq_min"), band.get("freq_max")) for band in self._all("freq", group)]
        if not bands and group.get("bdwdth"):  # without a width, `assgn` holds edges and not centres
            half_mhz = group["bdwdth"] / 2000
            centres = [assigned["freq_mhz"] for assigned in self._all("assgn", group) if assigned.get("freq_mhz")]
            bands = [(round(centre - half_mhz, 9), round(centre + half_mhz, 9)) for centre in centres]
        bands = bands or [(group.get("freq_min"), group.get("freq_max"))]
        return [{"frequency_low_mhz": low, "frequency_high_mhz": high} for low, high in bands]

    def _senders(self, group: Record) -> list[Record]:
        """`emi_rcp` is E if the station that the notice is about transmits, and R if it receives."""
        emits = group.get("emi_rcp") == "E"
        if station := self._one("e_stn", group):
            earth = _earth_station(station, self._one("e_ant", group), station.get("long_nom"))
            return [{**earth, "direction": "rx" if group.get("emi_rcp") == "R" else "tx"}]
        longitude = self._one("geo", group).get("long_nom")
        if not emits:
            stations = self._all("e_as_stn", group) or [{}]
            return [{**_earth_station(s, s, longitude), "number": s.get("seq_no")} for s in stations]
        satellite = {"platform": "space", "gain_dbi": _single(self._one("s_beam", group).get("gain"))}
        if longitude is not None:
            return [{**satellite, "gso_longitude_deg": _single(longitude)}]
        linked = {link.get("orb_id") for link in self._all("orbit_lnk", group)}
        orbits = [orbit for orbit in self._all("orbit", group) if not linked or orbit.get("orb_id") in linked]
        around_earth = self._one("non_geo", group).get("ref_body") in ("T", None)
        return [{**satellite, **_orbit(orbit)} for orbit in orbits if around_earth] or [satellite]


def _emission(emission: Record, channel: Record) -> Record:
    """The power and width. A peaked emission is taken as all its power at the filed density, anywhere in its channel.

    No window then holds more than the power, or than the density times the window's width.
    """
    power_dbw, density_dbw_hz = _single(emission.get("pep_max")), _single(emission.get("pwr_ds_max"))
    row = {"emission": emission.get("design_emi"), "power_dbw": power_dbw}
    width_hz = _width_hz(row["emission"], channel)
    if density_dbw_hz is None or not width_hz > 0:
        return row
    flat_dbw = density_dbw_hz + 10 * math.log10(width_hz)
    if power_dbw is None:
        return row | {"power_dbw": round(flat_dbw, 2), "assumptions": "peak-density"}
    if not flat_dbw > power_dbw + _ROUNDING_DB:
        return row
    if centre_mhz := channel.get("frequency_mhz"):
        row["frequency_low_mhz"] = round(centre_mhz - width_hz / 2e6, 9)
        row["frequency_high_mhz"] = round(centre_mhz + width_hz / 2e6, 9)
    peak_hz = max(10 ** ((power_dbw - density_dbw_hz) / 10), 1.0)
    return row | {"bandwidth_khz": _single(peak_hz / 1000), "assumptions": "peak-density"}


def _width_hz(designator: str | None, channel: Record) -> float:
    """The designator's width, else that of the band. NaN if neither is known."""
    try:
        widths = widths_khz(designator) if designator else None
    except ValueError:  # the row will be invalid
        return math.nan
    if widths and widths[1] > 0:
        return widths[1] * 1000
    return float((channel.get("frequency_high_mhz") or math.nan) - (channel.get("frequency_low_mhz") or math.nan)) * 1e6


def _earth_station(site: Record, antenna: Record, gso_longitude: float | None) -> Record:
    return {
        "platform": "ground",
        "name": site.get("stn_name"),
        "latitude_deg": _single(site.get("lat_dec")),
        "longitude_deg": _single(site.get("long_dec")),
        "ground_elevation_m": site.get("ant_alt"),
        "gain_dbi": _single(antenna.get("gain")),
        "beamwidth_deg": _single(antenna.get("bmwdth")),
        "gso_longitude_deg": _single(gso_longitude),
    }


def _orbit(orbit: Record) -> Record:
    apogee, perigee = (
        orbit.get(f"{key}_km") or (orbit.get(key) or 0) * 10.0 ** (orbit.get(f"{key}_exp") or 0)
        for key in ("apog", "perig")
    )
    return {
        "number": orbit.get("orb_id"),
        "altitude_km": _single((apogee + perigee) / 2) if perigee and abs(apogee - perigee) <= _ROUND_KM else None,
        "inclination_deg": _single(orbit.get("inclin_ang")),
        "count": orbit.get("nbr_sat_pl") or None,
    }


def _single(value: Any) -> Any:
    """Without the noise of single precision: 1.2, not 1.2000000476837158."""
    return float(f"{value:.7g}") if isinstance(value, float) else value
