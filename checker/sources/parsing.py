"""Raw batches to parsed ones: binds the headers, refuses what is ambiguous, and says where each fault lies."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.errors import CheckerError
from checker.records import arrays
from checker.records.cells import CellParser, Parsed
from checker.records.columns import ASSIGNMENT_COLUMNS, LINE, PROBLEM, Column
from checker.records.headers import Binding, bind, bind_extras
from checker.records.numbers import is_missing
from checker.records.positions import is_position, split_positions
from checker.records.qualifiers import qualify, unused_columns
from checker.records.spellings import header_key, is_slip_for
from checker.records.text import as_text, clean_text, matches
from checker.sources.formats.layout import FAULT, delimiter_of
from checker.sources.mapping import ColumnMapping
from checker.sources.origin import InputInfo
from checker.sources.starter import starter
from checker.sources.stray_rows import SumRow, without_repeated_headers

_PASSED_OVER = "Such cells were taken as empty."
# Without one of these, a row is still assessed, and may get too low a level.
_UNSAFE_TO_LOSE = ("count", "radius_km", "platform", "ground_elevation_m", "elevation_deg", "unwanted_eirp_dbw_mhz")
_OTHER_CALENDAR = "Such years may be of the Hijri calendar, so those rows are taken as in force."


@dataclass(frozen=True)
class Rows:
    """A parsed batch, and its place in the input."""

    parsed: Parsed
    raw: pa.RecordBatch
    name: str
    before: int  # rows in earlier batches
    bindings: Mapping[str, Binding]

    def origin(self, row: int) -> str:
        where = f"{self.name}, row {self.before + row + 1}"
        if LINE not in self.raw.schema.names:
            return where
        line = str(self.raw[LINE][row].as_py()).removesuffix(f" of {self.name}").replace(f" of {self.name}/", " of ")
        return f"{where} (line {line})"

    def problems(self) -> dict[int, str]:
        """Why each invalid row is invalid. For a broken record, the faults of single cells are left out."""
        clauses = {row: "; ".join(faults) for row, faults in self.parsed.faults.items()} | dict(self.cells(FAULT))
        return {row: f"{self.origin(row)}: {clause}" for row, clause in clauses.items()}

    def cells(self, name: str) -> Iterator[tuple[int, str]]:
        """The filled cells of a raw column, if there is one."""
        if name in self.raw.schema.names:
            column = self.raw.column(self.raw.schema.names.index(name))
            if column.null_count < len(column):
                yield from ((row, text) for row, text in enumerate(clean_text(column).to_pylist()) if text)


class TableParser:
    """Parses the batches of one table, counting its rows and noting its unused columns in `info`."""

    def __init__(self, columns: tuple[Column, ...], info: InputInfo, mapping: ColumnMapping | None = None) -> None:
        self._columns, self._info, self._mapping = columns, info, mapping or ColumnMapping()
        self._is_assignments = columns is ASSIGNMENT_COLUMNS
        options = self._mapping.options
        self._cells = CellParser(options.get("decimal"), options.get("date_order"), ranges=self._is_assignments)
        self._sum_row = SumRow()
        self._own = {LINE, FAULT, PROBLEM} if self._is_assignments else {LINE, FAULT}

    def parse(self, batch: pa.RecordBatch, from_register: bool = False) -> Rows:
        """With `from_register`, a longitude above 180 is a mistake, since no known register uses 0 to 360."""
        self._cells.marks.delimiter, self._cells.wraps = delimiter_of(batch), not from_register
        bindings = self._bindings(batch)
        for binding in [b for name, b in bindings.items() if name.startswith("frequency") and b.headers][:1]:
            batch = without_repeated_headers(batch, binding.headers[0], self._columns, self._info)
        skipped = self._own | {name for name in batch.schema.names if header_key(name) in self._mapping.ignored}
        batch, split = self._with_split_position(batch, bindings, skipped)
        unused = unused_columns(batch, bindings, skipped | split)
        try:
            parsed = self._cells.parse(batch, bindings, (column.cells for column in unused))
        except CheckerError as error:
            raise CheckerError(f"{self._info.name}: {error}") from None
        if self._is_assignments and self._sum_row.ends(parsed):
            self._info.warn([f"{self._info.name}: the row of totals was not read."])
            batch = batch[:-1]
            parsed, unused = self._cells.parse(batch, bindings), unused_columns(batch, bindings, skipped | split)
        rows = Rows(parsed, batch, self._info.name, self._info.rows, bindings)
        self._info.rows += batch.num_rows
        applied = qualify(parsed, bindings, unused)
        unnamed = [f"({column.label})" for column in unused if not column.header and column.label not in applied]
        self._note_unused(batch, bindings, split | {c.header for c in unused if c.label in applied}, unnamed)
        for row, clause in parsed.passed_over.values():
            self._info.warn_once(f"{rows.origin(row)}: {clause}.", _PASSED_OVER)
        if not self._is_assignments:  # in the other tables, every row matters
            for doubt in parsed.doubts:
                parsed.add_fault(doubt.row, doubt.clause)
        elif "valid_to" in bindings:
            self._warn_of_other_calendars(rows)
        return rows

    def _with_split_position(
        self, batch: pa.RecordBatch, bindings: dict[str, Binding], skipped: set[str]
    ) -> tuple[pa.RecordBatch, set[str]]:
        """Where one column holds both coordinates, add and bind a column for each. Also gives the headers used."""
        wanted = [column for column in self._columns if column.name in ("latitude_deg", "longitude_deg")]
        if len(wanted) < 2 or any(column.name in bindings for column in wanted):
            return batch, set()
        names, used = batch.schema.names, skipped | _used(bindings)
        headers = [name for name in names if name not in used and names.count(name) == 1 and is_position(name)]
        found = {header: split_positions(header, batch[header]) for header in headers}
        found = {header: parts for header, parts in found.items() if parts[0].null_count < batch.num_rows}
        if len(found) != 1:
            return batch, set()
        ((header, parts),) = found.items()
        for column, cells in zip(wanted, parts, strict=True):
            name = f"{header}, {column.name.removesuffix('_deg')}"
            batch, bindings[column.name] = batch.append_column(name, cells), Binding(column, (name,), "deg")
        return batch, {header}

    def _note_unused(
        self, batch: pa.RecordBatch, bindings: dict[str, Binding], applied: set[str], unnamed: list[str]
    ) -> None:
        used, known = {"", *self._own, *applied, *_used(bindings)}, self._info.unused_columns
        unused = [header for header in batch.schema.names if header not in used]
        self._info.warn(self._misspelt([header for header in unused if header not in known], bindings))
        self._info.unused_columns = list(dict.fromkeys([*known, *unused, *unnamed]))

    def _warn_of_other_calendars(self, rows: Rows) -> None:
        dates = rows.parsed.values["valid_to"]
        years = arrays.to_floats(pc.year(dates))
        other = np.flatnonzero((years >= 1300) & (years < 1600))
        for row in other[:1].tolist():
            self._info.warn_once(f"{rows.origin(row)}: valid_to is {dates[row]}.", _OTHER_CALENDAR)

    def _bindings(self, batch: pa.RecordBatch) -> dict[str, Binding]:
        headers = [name for name in batch.schema.names if name and name not in self._own]
        mapped = {name: self._located(binding, headers) for name, binding in self._mapping.bindings.items()}
        taken = self._mapping.header_keys | self._mapping.ignored
        free = [header for header in headers if header_key(header) not in taken]
        found, clashes = bind(free, self._columns)
        faults = [clash for name, clash in clashes.items() if name not in mapped]
        bindings = {}
        for name, binding in (found | mapped).items():
            if binding.doubt and name in ("power_dbw", "erp_dbw") and "eirp_dbw" in found | mapped:
                continue  # not needed, so no reason to stop
            if binding.doubt and not _can_be_read(batch, binding):
                faults.append(binding.doubt)
            bindings[name] = binding
        used = _used(bindings)
        ids = bindings["assignment_id"].headers if "assignment_id" in bindings else ()
        spare = [header for header in headers if header in ids or (header in free and header not in used)]
        bindings |= {name: b for name, b in bind_extras(spare, self._columns).items() if name not in bindings}
        faults = faults or [f"two columns are named '{name}'" for name in sorted(used) if headers.count(name) > 1]
        faults += [fault for header in free if header not in used and (fault := self._slip(batch, header, bindings))]
        missing = self._missing(bindings)
        if missing:
            faults.insert(0, f"there is no column for {' or '.join(missing)}")
        if faults:
            raise self._refusal(faults, headers, bindings, missing)
        return bindings

    def _slip(self, batch: pa.RecordBatch, header: str, bindings: dict[str, Binding]) -> str | None:
        """A filled column that would raise a level stops the job, if its name is right but for one slip."""
        for name in _UNSAFE_TO_LOSE if self._is_assignments else ():
            if name not in bindings and is_slip_for(header, name):
                cells = clean_text(as_text(batch.column(batch.schema.names.index(header))))
                if matches(cells, r"(?i)^(air|space)$" if name == "platform" else r"^[-+]?\d").any():
                    return f"the column '{header}' may be a misspelt {name}"
        return None

    def _misspelt(self, unused: list[str], bindings: dict[str, Binding]) -> Iterator[str]:
        absent = [column.name for column in self._columns if column.name not in bindings and not column.extra]
        for header in unused:
            if header_key(header) not in self._mapping.ignored and header.lower() not in ("county", "country"):
                for name in get_close_matches(header.lower()[:60], absent, 1, 0.8):
                    yield f"The column {header!r} of {self._info.name} was not used. If it means {name}, rename it."

    def _located(self, binding: Binding, headers: list[str]) -> Binding:
        """A mapping's binding under the table's own spelling of each header."""

        def find(wanted: str) -> str:
            found = [h for h in headers if h == wanted] or [h for h in headers if header_key(h) == header_key(wanted)]
            if len(found) != 1:
                raise CheckerError(
                    f"{self._mapping.name} takes {binding.column.name} from the column '{wanted}', but "
                    f"{self._info.name} has {'several' if found else 'none'} of that name. "
                    f"Its columns are {_listed(headers)}."
                )
            return found[0]

        unit_header = binding.unit_header and find(binding.unit_header)
        return replace(binding, headers=tuple(map(find, binding.headers)), unit_header=unit_header)

    def _missing(self, bindings: dict[str, Binding]) -> list[str]:
        missing = [column.name for column in self._columns if column.required and column.name not in bindings]
        has_frequency = "frequency_mhz" in bindings or {"frequency_low_mhz", "frequency_high_mhz"} <= set(bindings)
        return [*missing, "frequency_mhz"] if self._is_assignments and not has_frequency else missing

    def _refusal(
        self, faults: list[str], headers: list[str], bindings: dict[str, Binding], missing: list[str]
    ) -> CheckerError:
        message = f"{self._info.name}: {'; '.join(faults)}."
        other = "station_type" if self._is_assignments else "assignment_id"
        if missing and other in headers and other not in bindings:
            return CheckerError(f"{message} It has {other}, so it may be another of the input files.")
        if not self._is_assignments:
            names = ", ".join(column.name for column in self._columns)
            return CheckerError(f"{message} Its columns are {_listed(headers)}. Rename them from: {names}.")
        if self._mapping.path:
            lines = starter(headers, bindings, missing, list(self._mapping.bindings))
            return CheckerError(
                f"{message}\nAdd this to `columns` in {self._mapping.name}, and replace each ?:\n\n{lines}"
            )
        return CheckerError(
            f"{message}\nRename the columns, or save this as mapping.yaml, replace each ?, and add "
            f"--mapping mapping.yaml:\n\n{starter(headers, bindings, missing)}"
        )


def _used(bindings: Mapping[str, Binding]) -> set[str]:
    return {header for binding in bindings.values() for header in (*binding.headers, binding.unit_header) if header}


def _can_be_read(batch: pa.RecordBatch, binding: Binding) -> bool:
    """A doubtful header does no harm if its cells state their units, as in `402.5 MHz`, or are all empty."""
    cells = clean_text(as_text(batch.column(batch.schema.names.index(binding.headers[0]))))
    filled = arrays.map_floats(cells, is_missing)[0] == 0
    with_unit = matches(cells, r"\p{Nd}\s*[\pL/]+$")
    return bool(np.all(~filled)) or (binding.unit is None and 2 * with_unit.sum() > filled.sum())


def _listed(headers: list[str]) -> str:
    shown = ", ".join(repr(re.sub(r"(?<=.{40}).+", "...", header)) for header in headers[:60])
    return shown or "none"
