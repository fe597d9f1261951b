"""Read lessons from TOML files: those that ship with sfuc, and an instructor's own."""

import io
import math
import os
import tomllib
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd

from sfuc.case import Case, CaseError, from_tables, to_tables
from sfuc.case.fields import FIELDS, OPTIONAL, fields_of
from sfuc.case.samples import samples
from sfuc.common.paths import SAMPLES
from sfuc.common.phrases import listing
from sfuc.explain.beside import KINDS, subjects
from sfuc.importer import load_case
from sfuc.lessons.facts import check_facts
from sfuc.lessons.model import Choice, Lesson, LessonError, Opening, Run
from sfuc.methods.options import Options
from sfuc.methods.settings import SETTINGS
from sfuc.methods.table import guides, steps_around
from sfuc.whatif import switch_off

LIBRARY = Path(__file__).parent / "library"
FOLDER_VARIABLE = "SFUC_LESSONS"

_TEXTS = ("title", "story", "question", "measure", "answer")
_KINDS = {str: "text", int: "a whole number", float: "a number", list: "a list", dict: "a table"}
_REQUIRED: Any = object()


def lessons() -> tuple[dict[str, Lesson], list[str]]:
    """The lessons by their files' names, and a message for each file that cannot be used.

    Those in the folder that ``SFUC_LESSONS`` names come last, or replace one of the same name.
    """
    files = sorted(LIBRARY.glob("*.toml"), key=lambda path: int(path.name.partition("-")[0]))
    faults = []
    if folder := os.environ.get(FOLDER_VARIABLE):
        files += (own := sorted(Path(folder).glob("[!.]*.toml")))
        if not own:
            faults.append(f"{FOLDER_VARIABLE} does not name a folder that holds .toml files.")
    found = {}
    for path in files:
        try:
            found[path.stem] = read_lesson(path)
        except LessonError as error:
            faults.append(str(error))
    return found, faults


def read_lesson(path: Path) -> Lesson:
    """One lesson, or ``LessonError``. A file is parsed again only once its text has changed."""
    try:
        return _parse(path, path.read_text(encoding="utf-8-sig"))
    except UnicodeDecodeError:
        raise LessonError(f"{path.name}: the file must be saved as UTF-8") from None
    except OSError as error:
        raise LessonError(f"{path.name}: {error.strerror}") from None
    except tomllib.TOMLDecodeError as error:
        raise LessonError(f"{path.name}: this is not valid TOML: {error}") from None


@dataclass(frozen=True)
class _Table:
    """A TOML table that knows its place, so that every fault can name it."""

    values: dict[str, Any]
    place: str

    def fault(self, key: str, cause: object) -> LessonError:
        return LessonError(f"{self.place}{key}: {cause}")

    def get(self, key: str, kind: type, default: Any = _REQUIRED) -> Any:
        if key not in self.values:
            if default is _REQUIRED:
                raise self.fault(key, "this is missing")
            return default
        value = self.values[key]
        if type(value) is not kind and (kind, type(value)) != (float, int):
            raise self.fault(key, f"this must be {_KINDS[kind]}")
        if kind is str and not value.strip():
            raise self.fault(key, "this is empty")
        return value.strip() if kind is str else value

    def table(self, key: str, *keys: str) -> "_Table":
        inner = _Table(self.get(key, dict, {}), f"{self.place}{key}.")
        return inner.only(*keys) if keys else inner

    def only(self, *keys: str) -> "_Table":
        for key in self.values.keys() - set(keys):
            raise self.fault(key, f"there is no such key; there are {listing(keys, 20)}")
        return self

    def one_of(self, key: str, known: Collection[str], default: Any = _REQUIRED) -> Any:
        if (value := self.get(key, str, default)) not in known:
            raise self.fault(
                key, f"{value} is not among {listing(list(known), 20) or 'any that the case has'}"
            )
        return value


@lru_cache(maxsize=128)
def _parse(path: Path, text: str) -> Lesson:
    top = _Table(tomllib.loads(text), f"{path.name}, ")
    top.only(*_TEXTS, "topic", "choices", "case", "runs", "open")
    texts = {key: top.get(key, str) for key in _TEXTS}
    texts["topic"] = top.get("topic", str, "More lessons")
    case = replace(_case(top, path.parent), name=texts["title"])
    listed = top.table("runs")
    runs = {name: _run(listed, name, case) for name in listed.values}
    runs = runs or {"sf": Run("SF", case, Options(reading="exact"))}
    opening = _opening(top.table("open", "run", "stage", "decision", "unit", *KINDS, "hour"), runs)
    lesson = Lesson(
        path.name, choices=_choices(top), case=case, runs=runs, opening=opening, **texts
    )
    check_facts(lesson)
    return lesson


def _case(top: _Table, folder: Path) -> Case:
    try:
        if not isinstance(top.values.get("case"), dict):
            name = top.get("case", str)
            is_sample = name in {sample.name for sample in samples()}
            if not is_sample and not (folder / name).exists():
                raise top.fault("case", f"{name} is no sample, and no file beside the lesson")
            return load_case((SAMPLES if is_sample else folder) / name)
        tables = top.table("case", *FIELDS)
        given = (name for name in FIELDS if name in tables.values or name not in OPTIONAL)
        return from_tables({name: _csv(tables, name) for name in given})
    except CaseError as error:
        raise top.fault("case", _faults(error)) from None


def _faults(error: CaseError) -> str:
    return listing([str(fault) for fault in error.faults], 3)


def _variant(run: _Table, case: Case) -> Case:
    """The lesson's case, with the run's own tables in place of those of the same names."""
    if not (own := run.table("case", *FIELDS)).values:
        return case
    try:
        return from_tables(to_tables(case) | {n: _csv(own, n) for n in own.values}, case.name)
    except CaseError as error:
        raise run.fault("case", _faults(error)) from None


def _csv(tables: _Table, key: str) -> pd.DataFrame:
    text = io.StringIO(tables.get(key, str))
    try:
        # Read with no header, or pandas takes a row that is too long to begin with an index.
        rows = pd.read_csv(text, header=None, dtype=str, na_filter=False, skipinitialspace=True)
    except (pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        raise tables.fault(key, f"this is not a CSV table: {str(error).strip()}") from None
    header = rows.iloc[0].str.strip().tolist()
    known = [field.name for field in fields_of(key, header)]
    for name in header:
        if name not in known or header.count(name) > 1:
            raise tables.fault(key, f"the column {name!r} is unknown, or there twice")
    return rows.iloc[1:].set_axis(header, axis=1).reset_index(drop=True)


def _run(listed: _Table, name: str, case: Case) -> Run:
    table = listed.table(name, "label", "method", *SETTINGS, "without", "case")
    case = _variant(table, case)
    label, without = table.get("label", str, name), map(str, table.get("without", list, []))
    kinds = {"method": str} | {key: str if s.choices else int for key, s in SETTINGS.items()}
    options = {key: table.get(key, kind) for key, kind in kinds.items() if key in table.values}
    options.setdefault("reading", "exact")  # lessons were written before there was a choice
    try:
        return Run(label, switch_off(case, without), Options(**options))
    except ValueError as error:
        raise listed.fault(name, error) from None


def _choices(top: _Table) -> tuple[Choice, ...]:
    entries = top.get("choices", list)
    if len(entries) < 2 or not all(isinstance(entry, dict) for entry in entries):
        raise top.fault("choices", 'there must be two or more, each like { text = "Yes" }')
    choices: list[Choice] = []
    for number, entry in enumerate(entries, 1):
        table = _Table(entry, f"{top.place}choice {number}, ").only("text", "up_to")
        if number == len(entries) and "up_to" in entry:
            raise table.fault("up_to", "the last choice takes all that is left, and has none")
        up_to = math.inf if number == len(entries) else table.get("up_to", float)
        if not up_to > (choices[-1].up_to if choices else -math.inf):
            raise table.fault("up_to", "this must be above that of the choice before")
        choices.append(Choice(table.get("text", str), up_to))
    return tuple(choices)


def _opening(table: _Table, runs: dict[str, Run]) -> Opening:
    run = table.one_of("run", runs, next(iter(runs)))
    case, cell = runs[run].case, None
    kind = next((kind for kind in KINDS if kind in table.values), None)
    if (asked := [key for key in ("unit", *KINDS) if key in table.values])[1:]:
        raise table.fault(asked[1], f"only one thing can be asked about, and there is a {asked[0]}")
    if asked or "hour" in table.values:
        names = subjects(case).get(kind, ()) if kind else case.unit_names
        cell = table.one_of(kind or "unit", names), table.get("hour", int)
        if not 1 <= cell[1] <= case.hours:
            raise table.fault("hour", f"this must be 1 to {case.hours}")
    if (decision := table.get("decision", int, 0)) < 0:
        raise table.fault("decision", "this must be 0 or more")
    first = next(step for step in steps_around(runs[run].options.method) if step != "linearise")
    return Opening(run, table.one_of("stage", guides(), first), decision, cell, kind)
