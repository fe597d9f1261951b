"""The one reader behind upload, paste and the command line: files and answers in, a case out."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import PurePosixPath

import pandas as pd

from sfuc.case import Case, CaseError, Fault, Tables, from_tables, to_tables
from sfuc.case.fields import FIELDS, OPTIONAL, SERIES
from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.formats.recognised import file_format, folder_format
from sfuc.formats.remarks import Remarks
from sfuc.importer.cells.measures import tidy
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.exact import grouped, read_exactly
from sfuc.importer.interview import Interview, Notice, Question, UnansweredError
from sfuc.importer.sheets.decoding import decode
from sfuc.importer.sheets.delimited import text_sheet
from sfuc.importer.sheets.layout import tables_on
from sfuc.importer.sheets.table import Column, Table
from sfuc.importer.sheets.workbooks import XLS_MARK, workbook_sheets
from sfuc.importer.sources import Source, unpack
from sfuc.importer.tables.choosing import choose, missing_columns
from sfuc.importer.tables.joining import join_unit_tables
from sfuc.importer.tables.load import load_frame
from sfuc.importer.tables.load_columns import map_load_columns
from sfuc.importer.tables.mapping import assign_roles, question_scales
from sfuc.importer.tables.unit_columns import map_unit_columns
from sfuc.importer.tables.units import units_frame

KINDS = ("units", "load")


@dataclass
class Reading:
    """There is a ``case`` only where nothing is left open and nothing is wrong.

    ``found`` holds the tables as they stood in the files, with the role of each column;
    ``frames`` holds what was made of them. ``kept`` names the tables that came from the base.
    """

    case: Case | None = None
    found: dict[str, Table] = field(default_factory=dict)
    frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    kept: list[str] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)  # the files that gave nothing
    questions: list[Question] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    flawed: dict[str, pd.DataFrame] = field(default_factory=dict)  # with gaps: only to validate

    @property
    def open_questions(self) -> list[Question]:
        """The questions that have no answer yet."""
        return [question for question in self.questions if question.answer is None]

    def unclear(self, kind: str) -> list[Column]:
        """The columns of a table that the user must still name or ignore."""
        return [c for c in self.found[kind].columns if c.doubt] if kind in self.found else []


@dataclass
class _File:
    source: Source
    tables: list[Table] = field(default_factory=list)
    case: Case | None = None

    @property
    def open_to_all(self) -> bool:
        several = self.case is not None or len(self.tables) > 1
        return self.source.table is None or (several and not self.source.only)


def read(
    sources: Sequence[Source],
    answers: Mapping[str, str] | None = None,
    *,
    name: str = "",
    base: Tables | None = None,
    take: Sequence[str] = KINDS,
) -> Reading:
    """Read as far as the answers allow. It never raises for bad input.

    A table that the sources lack, or that is not in ``take``, is kept from ``base``.
    """
    reading, interview = Reading(), Interview(answers or {})
    files: list[_File] = []
    inner: list[Source] = []
    for source in sources:
        with _collecting(reading):
            inner += unpack(source)
    with _collecting(reading):
        inner = list(grouped(inner))
    for source in inner:
        with _collecting(reading):
            files.append(_open(source, interview, other_load=len(inner) > 1 or "load" not in take))
    if not reading.faults and all(q.answer is not None for q in interview.questions.values()):
        used: set[str] = set()
        required = base is None or len(take) == 1
        for kind in (*take, *OPTIONAL) if "units" in take else take:
            with _collecting(reading):
                _take(kind, files, reading, interview, used, required=required)
        reading.questions = list(interview.questions.values())
        if not (reading.open_questions or reading.faults):
            _tell_unused(files, used, interview)
            idle = (f for f in files if not f.case and used.isdisjoint(t.place for t in f.tables))
            reading.unused = [file.source.name for file in idle if file.tables]
        with _collecting(reading):
            _assemble(reading, interview, name, base)
    reading.questions, reading.notices = list(interview.questions.values()), interview.notices
    return reading


@contextmanager
def _collecting(reading: Reading) -> Iterator[None]:
    """A question or a fault ends one step, and the others go on, so that all show at once."""
    try:
        yield
    except UnansweredError:
        pass
    except CaseError as error:
        reading.faults += dict.fromkeys(error.faults)


def _open(source: Source, interview: Interview, *, other_load: bool) -> _File:
    place, path = source.name, PurePosixPath(source.name)
    remarks = Remarks(place, other_load)
    if source.parts and (folder := folder_format(source.parts)):
        return _File(source, case=read_exactly(folder.read, source.parts, remarks, interview))
    if source.data.startswith((XLS_MARK, b"PK\x03\x04")):
        sheets = workbook_sheets(place, source.data)
    else:
        text = decode(place, source.data, interview)
        if known := file_format(place, text):
            return _File(source, case=read_exactly(known.read, text, remarks, interview))
        if re.match(r"\s*<(!doctype|html|\?xml|table)", text, re.IGNORECASE):
            raise refusal(place, "this is a web page or XML; copy the table itself, or save as CSV")
        sheets = [text_sheet(place, path.stem, text, interview)]
    tables = [table for sheet in sheets for table in tables_on(sheet)]
    if not tables and path.stem.lower() not in OPTIONAL:
        raise refusal(place, "the file is empty")
    return _File(source, tables)


def _take(
    kind: str,
    files: list[_File],
    reading: Reading,
    interview: Interview,
    used: set[str],
    *,
    required: bool,
) -> None:
    """Put one table of the case into ``reading.frames``."""
    meant = [file for file in files if file.source.table == kind and not file.open_to_all]
    files = meant or [file for file in files if file.open_to_all or kind in OPTIONAL]
    tables = [table for file in files for table in file.tables]
    cases = [
        file.case for file in files if file.case and (kind == "load" or file.source.table != "load")
    ]
    if len(cases) > 1:
        raise refusal(kind, "more than one whole case was given")
    if kind in OPTIONAL:
        _check_columns(kind, tables)
    table = choose(kind, tables, interview, required=bool(meant) and not cases)
    if table is None:
        if cases:
            reading.frames[kind] = to_tables(cases[0])[kind]
        elif required and kind not in OPTIONAL:
            raise refusal(kind, f"no {kind} table was found" + _hint(kind, tables))
        return
    used.add(table.place)
    reading.found[kind] = table
    if kind == "units":
        others = [other for other in tables if other.place != table.place]
        used.update(other.place for other in join_unit_tables(table, others))
    if table.faults:
        raise CaseError(Fault(table.place, fault) for fault in table.faults[:20])
    frame, gaps = _frame(kind, table, interview)
    if frame is not None:
        (reading.flawed if gaps else reading.frames)[kind] = frame
    reading.faults += dict.fromkeys(gaps)


def _hint(kind: str, tables: list[Table]) -> str:
    wanted = "p_max and a cost" if kind == "units" else "hour and demand"
    return f"; one needs columns such as {wanted}" if tables else ""


def _check_columns(kind: str, tables: list[Table]) -> None:
    for table in tables:
        if table.sheet.name.lower() == kind and table.lines and missing_columns(table, kind):
            needed = listing([field.name for field in FIELDS[kind] if field.required])
            raise refusal(table.place, f"{kind} need the columns {needed}")


def _frame(
    kind: str, table: Table, interview: Interview
) -> tuple[pd.DataFrame | None, list[Fault]]:
    """The table in the case's columns, ``None`` while a column is unclear, and its gaps."""
    if kind in SERIES:
        return pd.DataFrame({c.header: list(map(text_of, c.cells)) for c in table.columns}), []
    if kind in OPTIONAL:
        assign_roles(table, kind, interview)
        cells = {c.role: list(map(text_of, c.cells)) for c in table.columns if c.role}
        if kind == "lines":
            _number_circuits(cells["name"], table.place, interview)
        return pd.DataFrame(cells, dtype=object), []
    if not table.lines:
        raise refusal(table.place, f"there are headings but no rows of numbers for the {kind}")
    try:
        (map_unit_columns if kind == "units" else map_load_columns)(table, interview)
    except UnansweredError:
        _look_ahead(kind, table, interview)
        raise
    question_scales(table)
    if "ignore-unclear" in interview.answers:
        for column in table.columns:
            column.doubt = ""
    for note in table.notes:
        interview.tell(table.place, note)
    if any(column.doubt for column in table.columns):
        return None, []
    frame, gaps = (
        (units_frame(table, interview), []) if kind == "units" else load_frame(table, interview)
    )
    if unused := [repr(c.label) for c in table.columns if not c.role and c.present]:
        interview.tell(table.place, f"columns not used: {listing(unused, 40)}")
    return frame, gaps


def _number_circuits(names: list[str], place: str, interview: Interview) -> None:
    """Parallel lines are often named alike, and no other table refers to a line."""
    taken, seen = set(names), set()
    for row, name in enumerate(names):
        if name and name in seen:
            names[row] = next(new for n in count(2) if (new := f"{name} ({n})") not in taken)
            taken.add(names[row])
            interview.tell(place, f"another line named {name} is called {names[row]}")
        seen.add(name)


def _look_ahead(kind: str, table: Table, interview: Interview) -> None:
    """Whichever column is the demand, the same questions about time follow: ask them now too."""
    if kind == "load":
        first = next(iter(interview.questions["load-column"].options))
        trial, copy = Interview({**interview.answers, "load-column": first}), table.unread()
        with suppress(UnansweredError, CaseError):
            map_load_columns(copy, trial)
            load_frame(copy, trial)
        later = {key: trial.questions[key] for key in trial.questions.keys() & {"start", "series"}}
        interview.questions.update(later)


def _tell_unused(files: list[_File], used: set[str], interview: Interview) -> None:
    replaced = {file.source.table for file in files}
    for file in files:
        spare = [table for table in file.tables if table.place not in used and table.lines]
        spare = [table for table in spare if file.source.table or table.sheet.name not in replaced]
        for table in spare[:10]:
            headings = listing([repr(c.header or c.sample) for c in table.columns], 3)
            interview.tell(table.place, f"this table was not used ({headings})")


def _assemble(reading: Reading, interview: Interview, name: str, base: Tables | None) -> None:
    frames = reading.frames
    pending = bool(reading.faults or reading.open_questions or any(map(reading.unclear, KINDS)))
    if not pending:
        if not frames:
            raise refusal("import", "neither a table of units nor one of load was found")
        if stray := [
            key for key in interview.answers if key.startswith("any:") and key not in interview.used
        ]:
            raise refusal("import", f"no column is named {stray[0].removeprefix('any:')!r}")
    _set_reserve(reading, interview)
    if base is not None and not pending:
        reading.kept = [kind for kind in KINDS if kind not in frames]
        frames |= {kind: base[kind] for kind in reading.kept}
        if reading.kept and "pins" not in frames:
            frames["pins"] = _fitting_pins(base["pins"], frames, interview)
        frames |= {kind: base[kind] for kind in OPTIONAL if reading.kept and kind not in frames}
    if pending:
        _validate_part(reading)
    else:
        reading.case = from_tables(frames, name)


def _set_reserve(reading: Reading, interview: Interview) -> None:
    load = reading.frames.get("load")
    if load is None:
        return
    if "reserve-percent" in interview.answers:
        percent = interview.number("reserve-percent", "load", 0, 1000)
        if "reserve" in load and load["reserve"].any():
            interview.tell("load", f"the reserve given was replaced by {percent:g}% of demand")
        load["reserve"] = [tidy(demand * percent / 100) for demand in load["demand"]]
    elif "reserve" not in load and not all(c.exact for c in reading.found["load"].columns):
        interview.tell(
            reading.found["load"].place, "there is no reserve, so it is 0", "reserve-percent"
        )


def _validate_part(reading: Reading) -> None:
    """Report the faults of one table while the other is still open or broken."""
    frames = reading.frames | reading.flawed
    both = frames.keys() >= set(KINDS)  # the others refer to them
    try:
        from_tables({kind: frames[kind] for kind in frames if both or kind in KINDS})
    except CaseError as error:
        reading.faults += [fault for fault in error.faults if fault.table in frames]


def _fitting_pins(
    pins: pd.DataFrame, frames: dict[str, pd.DataFrame], interview: Interview
) -> pd.DataFrame:
    units = frames["units"]
    names = units["name"] if "name" in units else [f"U{j + 1}" for j in range(len(units))]
    hours = pd.to_numeric(pins["hour"], errors="coerce")
    fits = pins["unit"].isin(list(names)) & hours.between(1, len(frames["load"])).fillna(False)
    if dropped := int((~fits).sum()):
        interview.tell("pins", f"{dropped} of the pins had to go, as the unit or the hour is gone")
    return pins[fits]
