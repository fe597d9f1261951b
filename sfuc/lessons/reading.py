"""Read lessons from TOML files: those that ship with sfuc, and an instructor's own.

``docs/lessons.md`` describes the format. Every error names the file and the key at fault.
"""

import io
import math
import os
import tomllib
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, Final

import pandas as pd

from sfuc.case import Case, CaseError, from_tables, to_tables
from sfuc.case.fields import FIELDS, OPTIONAL, fields_of
from sfuc.case.samples import samples
from sfuc.common.paths import SAMPLES
from sfuc.common.phrases import listing
from sfuc.explain.components import COMPONENT_LABELS, ComponentKind, component_names
from sfuc.importer import load_case
from sfuc.lessons.model import Choice, Lesson, LessonError, Opening, Run
from sfuc.lessons.placeholders import check_placeholders
from sfuc.methods.options import Options
from sfuc.methods.settings import SETTINGS
from sfuc.methods.table import flowchart_steps, guides
from sfuc.whatif import switch_off

LIBRARY = Path(__file__).parent / "library"
FOLDER_VARIABLE = "SFUC_LESSONS"  # the environment variable that names an instructor's folder

_TEXT_KEYS = ("title", "story", "question", "measure", "answer")
_DEFAULT_TOPIC = "More lessons"
# The first release had only the exact reading of the paper, and its lessons name none.
_DEFAULT_READING: Final = "exact"

_TYPE_NAMES = {
    str: "text",
    int: "a whole number",
    float: "a number",
    list: "a list",
    dict: "a table",
}
_REQUIRED: Any = object()  # as a default, it makes a missing key an error


def lessons() -> tuple[dict[str, Lesson], list[str]]:
    """Read the built-in lessons, and then those in the folder that ``SFUC_LESSONS`` names.

    An instructor's lesson replaces a built-in one that has the same file name.

    Returns:
        The lessons by file name without ``.toml``, and a message for each file that is unusable.
    """
    files = sorted(LIBRARY.glob("*.toml"), key=lambda path: int(path.name.partition("-")[0]))
    errors = []
    if folder := os.environ.get(FOLDER_VARIABLE):
        instructor_files = sorted(Path(folder).glob("[!.]*.toml"))
        if not instructor_files:
            errors.append(f"{FOLDER_VARIABLE} does not name a folder that holds .toml files.")
        files += instructor_files
    found = {}
    for path in files:
        try:
            found[path.stem] = read_lesson(path)
        except LessonError as error:
            errors.append(str(error))
    return found, errors


def read_lesson(path: Path) -> Lesson:
    """The lesson in the file at ``path``. It is parsed again only if its text has changed.

    Raises:
        LessonError: If the file cannot be read or is not a valid lesson.
    """
    try:
        return _parse_lesson(path, path.read_text(encoding="utf-8-sig"))
    except UnicodeDecodeError:
        raise LessonError(f"{path.name}: the file must be saved as UTF-8") from None
    except OSError as error:
        raise LessonError(f"{path.name}: {error.strerror}") from None
    except tomllib.TOMLDecodeError as error:
        raise LessonError(f"{path.name}: this is not valid TOML: {error}") from None


@dataclass(frozen=True)
class _TomlTable:
    """A TOML table with checked access to its values.

    ``place``, such as ``mine.toml, runs.sf.``, goes before the key in every error message.
    """

    values: dict[str, Any]
    place: str

    def error(self, key: str, cause: object) -> LessonError:
        return LessonError(f"{self.place}{key}: {cause}")

    def get(self, key: str, expected: type, default: Any = _REQUIRED) -> Any:
        """The value of ``key``, which must have the ``expected`` type. Text is stripped."""
        if key not in self.values:
            if default is _REQUIRED:
                raise self.error(key, "this is missing")
            return default
        value = self.values[key]
        allowed_types = (float, int) if expected is float else (expected,)
        if type(value) not in allowed_types:  # isinstance would take true for a whole number
            raise self.error(key, f"this must be {_TYPE_NAMES[expected]}")
        if expected is not str:
            return value
        if not value.strip():
            raise self.error(key, "this is empty")
        return value.strip()

    def get_one_of(self, key: str, allowed: Collection[str], default: Any = _REQUIRED) -> Any:
        """The value of ``key``, which must be one of the ``allowed`` texts."""
        value = self.get(key, str, default)
        if value not in allowed:
            names = listing(list(allowed), 20) or "any that the case has"
            raise self.error(key, f"{value} is not among {names}")
        return value

    def subtable(self, key: str) -> "_TomlTable":
        """The table under ``key``, which is empty if the key is missing."""
        return _TomlTable(self.get(key, dict, {}), f"{self.place}{key}.")

    def check_keys(self, *allowed: str) -> None:
        """Raise an error for any key that is not ``allowed``."""
        for key in self.values:
            if key not in allowed:
                raise self.error(key, f"there is no such key; there are {listing(allowed, 20)}")


@lru_cache(maxsize=128)
def _parse_lesson(path: Path, text: str) -> Lesson:
    document = _TomlTable(tomllib.loads(text), f"{path.name}, ")
    document.check_keys(*_TEXT_KEYS, "topic", "choices", "case", "runs", "open")
    texts = {key: document.get(key, str) for key in _TEXT_KEYS}
    topic = document.get("topic", str, _DEFAULT_TOPIC)
    case = replace(_read_case(document, path.parent), name=texts["title"])
    runs = _read_runs(document.subtable("runs"), case)
    lesson = Lesson(
        file=path.name,
        topic=topic,
        case=case,
        runs=runs,
        opening=_read_opening(document.subtable("open"), runs),
        choices=_read_choices(document),
        **texts,
    )
    check_placeholders(lesson)
    return lesson


def _read_case(document: _TomlTable, folder: Path) -> Case:
    """The lesson's case: tables written in the file, or the name of a sample or of another file."""
    try:
        if isinstance(document.values.get("case"), dict):
            return _read_inline_case(document.subtable("case"))
        name = document.get("case", str)
        if name in {sample.name for sample in samples()}:
            return load_case(SAMPLES / name)
        if not (folder / name).exists():
            cause = f"{name} is neither a sample nor a file in the lesson's folder"
            raise document.error("case", cause)
        return load_case(folder / name)
    except CaseError as error:
        raise document.error("case", _faults_text(error)) from None


def _read_inline_case(tables: _TomlTable) -> Case:
    tables.check_keys(*FIELDS)
    names = [name for name in FIELDS if name in tables.values or name not in OPTIONAL]
    return from_tables({name: _read_csv(tables, name) for name in names})


def _read_csv(tables: _TomlTable, name: str) -> pd.DataFrame:
    """The case's table of that name, which is written as CSV text."""
    text = io.StringIO(tables.get(name, str))
    try:
        # With a header, pandas would take the first cell of an overlong row for an index.
        rows = pd.read_csv(text, header=None, dtype=str, na_filter=False, skipinitialspace=True)
    except (pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        raise tables.error(name, f"this is not a CSV table: {str(error).strip()}") from None
    header = rows.iloc[0].str.strip().tolist()
    known = [field.name for field in fields_of(name, header)]
    for column in header:
        if column not in known or header.count(column) > 1:
            raise tables.error(name, f"the column {column!r} is unknown or appears twice")
    return rows.iloc[1:].set_axis(header, axis=1).reset_index(drop=True)


def _faults_text(error: CaseError) -> str:
    return listing([str(fault) for fault in error.faults], 3)


def _read_runs(runs: _TomlTable, case: Case) -> dict[str, Run]:
    if not runs.values:
        return {"sf": Run(label="SF", case=case, options=Options(reading=_DEFAULT_READING))}
    return {name: _read_run(runs, name, case) for name in runs.values}


def _read_run(runs: _TomlTable, name: str, lesson_case: Case) -> Run:
    run = runs.subtable(name)
    run.check_keys("label", "method", *SETTINGS, "without", "case")
    case = _read_case_variant(run, lesson_case)
    label = run.get("label", str, name)
    switched_off = [str(family) for family in run.get("without", list, [])]

    options: dict[str, Any] = {"reading": _DEFAULT_READING}
    if "method" in run.values:
        options["method"] = run.get("method", str)
    for key, setting in SETTINGS.items():
        if key in run.values:
            options[key] = run.get(key, str if setting.choices else int)
    try:
        return Run(label=label, case=switch_off(case, switched_off), options=Options(**options))
    except ValueError as error:
        raise runs.error(name, error) from None


def _read_case_variant(run: _TomlTable, case: Case) -> Case:
    """The lesson's case, with the run's own tables in place of those of the same names."""
    tables = run.subtable("case")
    tables.check_keys(*FIELDS)
    if not tables.values:
        return case
    replaced = {name: _read_csv(tables, name) for name in tables.values}
    try:
        return from_tables(to_tables(case) | replaced, case.name)
    except CaseError as error:
        raise run.error("case", _faults_text(error)) from None


def _read_choices(document: _TomlTable) -> tuple[Choice, ...]:
    entries = document.get("choices", list)
    if len(entries) < 2 or not all(isinstance(entry, dict) for entry in entries):
        raise document.error("choices", 'there must be two or more, each like { text = "Yes" }')
    choices = []
    previous_limit = -math.inf
    for number, entry in enumerate(entries, 1):
        choice = _TomlTable(entry, f"{document.place}choice {number}, ")
        choice.check_keys("text", "up_to")
        is_last = number == len(entries)
        if is_last and "up_to" in entry:
            raise choice.error(
                "up_to", "the last choice covers all higher values, and has no limit"
            )
        limit = math.inf if is_last else choice.get("up_to", float)
        if not limit > previous_limit:  # this also refuses nan
            raise choice.error("up_to", "this must be above that of the choice before")
        choices.append(Choice(text=choice.get("text", str), up_to=limit))
        previous_limit = limit
    return tuple(choices)


def _read_opening(table: _TomlTable, runs: dict[str, Run]) -> Opening:
    table.check_keys("run", "stage", "decision", "unit", *COMPONENT_LABELS, "hour")
    run = table.get_one_of("run", runs, default=next(iter(runs)))
    kind = next((kind for kind in COMPONENT_LABELS if kind in table.values), None)
    subject = _read_subject(table, kind, runs[run].case)
    decision = table.get("decision", int, 0)
    if decision < 0:
        raise table.error("decision", "this must be 0 or more")
    # Linearising the cost curves is a step of the flowchart, but it makes no schedule.
    steps = flowchart_steps(runs[run].options.method)
    first_stage = next(step for step in steps if step != "linearise")
    stage = table.get_one_of("stage", guides(), default=first_stage)
    return Opening(run=run, stage=stage, decision=decision, subject=subject, kind=kind)


def _read_subject(
    table: _TomlTable, kind: ComponentKind | None, case: Case
) -> tuple[str, int] | None:
    """The name and the hour that the ``open`` table asks about, if it asks about anything."""
    given = [key for key in ("unit", *COMPONENT_LABELS) if key in table.values]
    if len(given) > 1:
        raise table.error(given[1], f"only one thing can be asked about, and {given[0]} is given")
    if not given and "hour" not in table.values:
        return None
    names = component_names(case).get(kind, ()) if kind else case.unit_names
    name = table.get_one_of(kind or "unit", names)
    hour = table.get("hour", int)
    if not 1 <= hour <= case.hours:
        raise table.error("hour", f"this must be 1 to {case.hours}")
    return name, hour
