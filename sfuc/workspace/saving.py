"""Saved work: a whole workspace as JSON text, which the browser keeps across reloads.

The JSON lists each distinct draft once, encoded by ``packing``. The undo steps and the scenarios
refer to drafts by their index in that list. Every format that was ever released must stay readable.

Format 3 added each scenario's baseline, what else an undo step changed, the sweeps, the lessons and
``heuristic_only``. Its drafts are still encoded as in format 2, which links share.
"""

import json
from collections.abc import Callable
from dataclasses import asdict, astuple, replace
from typing import Any, get_args

from sfuc.methods.options import Options
from sfuc.result import Status
from sfuc.whatif import SweepPoint
from sfuc.whatif.sweeps import QUANTITIES
from sfuc.workspace import packing
from sfuc.workspace.attempts import Exercise, ExerciseAttempt
from sfuc.workspace.draft import Draft, sample_draft
from sfuc.workspace.history import (
    MAX_SCENARIOS,
    DeletedScenario,
    OptionsChange,
    Scenario,
    Step,
    Workspace,
)
from sfuc.workspace.kept_sweeps import MAX_POINTS, MAX_SWEEPS, KeptSweep
from sfuc.workspace.packing import (
    DAMAGED,
    MALFORMED_CONTENT_ERRORS,
    TOO_NEW,
    JsonObject,
    UnreadableError,
    cached_pack,
    checked_text,
    read_options,
    remember_packed,
    unpack,
)
from sfuc.workspace.predictions import MAX_LESSONS, LessonProgress, LessonStep
from sfuc.workspace.undo import MAX_STEPS

FORMAT = 3
STEPS_EACH_WAY = 10  # undo steps that are saved before the current one, and redo steps after it
HISTORY_CHARACTERS = 300_000  # a limit on their size, since the text is sent after every edit

_MAX_SAVED_STEPS = 2 * STEPS_EACH_WAY + 1
_MAX_SAVED_SCENARIOS = MAX_SCENARIOS + MAX_STEPS  # Undo restores one even if there is no room
# A scenario has two drafts. A step has three, and may have deleted a scenario.
_MAX_SAVED_DRAFTS = 5 * _MAX_SAVED_STEPS + 2 * _MAX_SAVED_SCENARIOS


def save(workspace: Workspace) -> str:
    """The ``workspace`` as text, with as much of its undo history as fits."""
    indices: dict[str, int] = {}  # by packed draft

    def index_of(draft: Draft) -> int:
        return indices.setdefault(cached_pack(draft), len(indices))

    for sweep in workspace.sweeps:
        sweep.collect()
    first, last = _steps_that_fit(workspace)
    steps, scenarios = workspace.steps[first : last + 1], workspace.scenarios
    lessons = [(key, progress) for key, progress in workspace.lessons.items() if progress.begun]
    content = {
        "format": FORMAT,
        "steps": [[index_of(draft) for draft in _drafts_of(step)] for step in steps],
        "position": workspace.position - first,
        "scenarios": {name: index_of(each.draft) for name, each in scenarios.items()},
        "baselines": {name: index_of(each.baseline) for name, each in scenarios.items()},
        "other_changes": [_other_changes(step, index_of) for step in steps],
        "options": asdict(workspace.options),
        "heuristic_only": workspace.heuristic_only,
        "sweeps": [_saved_sweep(sweep) for sweep in workspace.sweeps],
        "exercise": asdict(workspace.exercise),
        "lessons": {key: asdict(progress) for key, progress in lessons[-MAX_LESSONS:]},
    }
    content["drafts"] = list(indices)
    return json.dumps(content)


def restore(text: str) -> Workspace:
    """The workspace in a ``text`` that ``save`` wrote, in this release or an older one.

    Raises:
        UnreadableError: If the text is damaged or from a newer version.
    """
    try:
        content = json.loads(text)
        _check_format_and_sizes(content)
        return _read_workspace(content)
    except UnreadableError:
        raise
    except MALFORMED_CONTENT_ERRORS:
        raise UnreadableError(DAMAGED) from None


# Saving


def _steps_that_fit(workspace: Workspace) -> tuple[int, int]:
    """The indices of the first and last step to save. The current step is saved at any size."""
    first = last = workspace.position
    for _ in range(STEPS_EACH_WAY):
        next_first, next_last = max(first - 1, 0), min(last + 1, len(workspace.steps) - 1)
        steps = workspace.steps[next_first : next_last + 1]
        texts = {cached_pack(draft) for step in steps for draft in _drafts_of(step)}
        texts |= {cached_pack(step.deleted.scenario.draft) for step in steps if step.deleted}
        if sum(map(len, texts)) > HISTORY_CHARACTERS:
            break
        first, last = next_first, next_last
    return first, last


def _drafts_of(step: Step) -> tuple[Draft, Draft, Draft]:
    return step.draft, step.origin, step.baseline


def _other_changes(step: Step, index_of: Callable[[Draft], int]) -> JsonObject:
    changes: JsonObject = {}
    if step.options_change:
        changes["options"] = [asdict(options) for options in step.options_change]
    if step.deleted:
        name, place, scenario = step.deleted
        changes["deleted"] = [name, place, *map(index_of, scenario)]
    return changes


def _saved_sweep(sweep: KeptSweep) -> JsonObject:
    return {
        "number": sweep.number,
        "quantity": sweep.quantity,
        "subject": sweep.subject,
        "values": sweep.values,
        "case_name": sweep.case_name,
        "case_checksum": sweep.case_checksum,
        "options": asdict(sweep.options),
        "points": [astuple(point) for point in sweep.points],
        "fault": sweep.fault,
    }


# Restoring. The text comes from outside, so every size and type is checked.


def _check_format_and_sizes(content: JsonObject) -> None:
    if content["format"] not in range(1, FORMAT + 1):
        raise UnreadableError(TOO_NEW if content["format"] > FORMAT else DAMAGED)
    if (
        content["position"] not in range(len(content["steps"]))
        or len(content["steps"]) > _MAX_SAVED_STEPS
        or len(content["scenarios"]) > _MAX_SAVED_SCENARIOS
        or len(content.get("sweeps", ())) > MAX_SWEEPS
        or len(content.get("lessons", ())) > MAX_LESSONS
        or len(content["drafts"]) > _MAX_SAVED_DRAFTS
    ):
        raise UnreadableError(DAMAGED)


def _read_workspace(content: JsonObject) -> Workspace:
    drafts = []
    for text in content["drafts"]:
        draft, packed = unpack(text)
        drafts.append(draft)
        # An older text is not reused, or a new link to that draft would have the old format number.
        if packed["format"] == packing.FORMAT:
            remember_packed(draft, text)
    steps = [
        Step(draft=drafts[current], origin=drafts[origin], baseline=drafts[baseline])
        for current, origin, baseline in content["steps"]
    ]
    for index, changes in enumerate(content.get("other_changes", ())):
        steps[index] = _with_other_changes(steps[index], changes, drafts)

    workspace = Workspace(
        steps=steps,
        position=int(content["position"]),
        options=read_options(content),
        sweeps=[_read_sweep(saved) for saved in content.get("sweeps", ())],
        heuristic_only=bool(content.get("heuristic_only")),
        exercise=_read_exercise(content["exercise"]) if "exercise" in content else Exercise(),
        lessons={key: _read_lesson(saved) for key, saved in content.get("lessons", {}).items()},
    )
    for name, index in content["scenarios"].items():
        if "baselines" in content:
            baseline = drafts[content["baselines"][name]]
        else:
            baseline = _likely_baseline(drafts[index], workspace)
        workspace.scenarios[checked_text(name)] = Scenario(draft=drafts[index], baseline=baseline)
    return workspace


def _likely_baseline(draft: Draft, workspace: Workspace) -> Draft:
    """For a scenario saved without its baseline: the latest baseline that is of the same system."""
    for step in (workspace.step, *reversed(workspace.steps)):
        baseline = step.baseline
        if draft.sample:
            is_same_system = baseline.sample == draft.sample
        else:
            is_same_system = step.draft is draft or draft.name in (baseline.name, step.draft.name)
        if is_same_system:
            return baseline
    return sample_draft(draft.sample) if draft.sample else draft


def _with_other_changes(step: Step, changes: JsonObject, drafts: list[Draft]) -> Step:
    if "options" in changes:
        before, after = (Options(**options) for options in changes["options"])
        step = replace(step, options_change=OptionsChange(before, after))
    if "deleted" in changes:
        name, place, draft, baseline = changes["deleted"]
        scenario = Scenario(draft=drafts[draft], baseline=drafts[baseline])
        place = min(max(int(place), 0), _MAX_SAVED_SCENARIOS)
        step = replace(step, deleted=DeletedScenario(checked_text(name), place, scenario))
    return step


def _read_sweep(saved: JsonObject) -> KeptSweep:
    values, points = saved["values"], saved["points"]
    if saved["quantity"] not in QUANTITIES:
        raise UnreadableError(TOO_NEW)
    if not values or not len(points) <= len(values) <= MAX_POINTS:
        raise UnreadableError(DAMAGED)
    return KeptSweep(
        number=int(saved["number"]),
        quantity=saved["quantity"],
        subject=checked_text(saved["subject"]),
        values=[float(value) for value in values],
        case_name=checked_text(saved["case_name"]),
        case_checksum=int(saved["case_checksum"]),
        options=Options(**saved["options"]),
        points=[_read_point(point) for point in points],
        fault=checked_text(saved["fault"]),
    )


def _read_point(saved: list[Any]) -> SweepPoint:
    point = SweepPoint(*saved)
    if point.status not in get_args(Status):
        raise UnreadableError(DAMAGED)
    totals = {
        name: value if value is None else float(value)
        for name, value in asdict(point).items()
        if name not in ("percent", "status", "problem", "unit_hours")
    }
    unit_hours = None if point.unit_hours is None else int(point.unit_hours)
    return SweepPoint(
        percent=float(point.percent),
        status=point.status,
        unit_hours=unit_hours,
        problem=checked_text(point.problem),
        **totals,
    )


def _read_lesson(saved: JsonObject) -> LessonProgress:
    steps = [
        LessonStep(None if prediction is None else int(prediction), bool(revealed))
        for prediction, revealed in saved["steps"]
    ]
    return LessonProgress(steps=steps, position=int(saved["position"]))


def _read_exercise(saved: JsonObject) -> Exercise:
    attempts = {key: ExerciseAttempt(**attempt) for key, attempt in saved["attempts"].items()}
    return Exercise(chosen=str(saved["chosen"]), attempts=attempts)
