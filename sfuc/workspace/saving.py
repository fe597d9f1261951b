"""Saved work: a whole workspace as JSON text, which the browser keeps across reloads.

The JSON lists each distinct draft once, encoded by ``packing``. The undo steps and the scenarios
refer to drafts by their index in that list. Every format that was ever released must stay readable.
"""

import json
from dataclasses import asdict

from sfuc.workspace.attempts import Exercise, ExerciseAttempt
from sfuc.workspace.draft import Draft
from sfuc.workspace.history import MAX_SCENARIOS, Step, Workspace
from sfuc.workspace.packing import (
    DAMAGED,
    FORMAT,
    MALFORMED_CONTENT_ERRORS,
    TOO_NEW,
    JsonObject,
    UnreadableError,
    cached_pack,
    read_options,
    remember_packed,
    unpack,
)

STEPS_EACH_WAY = 10  # undo steps that are saved before the current one, and redo steps after it
HISTORY_CHARACTERS = 300_000  # a limit on their size, since the text is sent after every edit

_MAX_SAVED_STEPS = 2 * STEPS_EACH_WAY + 1
_MAX_SAVED_DRAFTS = 3 * _MAX_SAVED_STEPS + MAX_SCENARIOS  # a step has three drafts


def save(workspace: Workspace) -> str:
    """The ``workspace`` as text, with as much of its undo history as fits."""
    indices: dict[str, int] = {}  # by packed draft

    def index_of(draft: Draft) -> int:
        return indices.setdefault(cached_pack(draft), len(indices))

    first, last = _steps_that_fit(workspace)
    steps = workspace.steps[first : last + 1]
    content = {
        "format": FORMAT,
        "steps": [[index_of(draft) for draft in _drafts_of(step)] for step in steps],
        "position": workspace.position - first,
        "scenarios": {name: index_of(draft) for name, draft in workspace.scenarios.items()},
        "options": asdict(workspace.options),
        "exercise": asdict(workspace.exercise),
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


def _steps_that_fit(workspace: Workspace) -> tuple[int, int]:
    """The indices of the first and last step to save. The current step is saved at any size."""
    first = last = workspace.position
    for _ in range(STEPS_EACH_WAY):
        next_first, next_last = max(first - 1, 0), min(last + 1, len(workspace.steps) - 1)
        steps = workspace.steps[next_first : next_last + 1]
        texts = {cached_pack(draft) for step in steps for draft in _drafts_of(step)}
        if sum(map(len, texts)) > HISTORY_CHARACTERS:
            break
        first, last = next_first, next_last
    return first, last


def _drafts_of(step: Step) -> tuple[Draft, Draft, Draft]:
    return step.draft, step.origin, step.baseline


def _check_format_and_sizes(content: JsonObject) -> None:
    if content["format"] not in range(1, FORMAT + 1):
        raise UnreadableError(TOO_NEW if content["format"] > FORMAT else DAMAGED)
    if (
        content["position"] not in range(len(content["steps"]))
        or len(content["steps"]) > _MAX_SAVED_STEPS
        or len(content["scenarios"]) > MAX_SCENARIOS
        or len(content["drafts"]) > _MAX_SAVED_DRAFTS
    ):
        raise UnreadableError(DAMAGED)


def _read_workspace(content: JsonObject) -> Workspace:
    drafts = []
    for text in content["drafts"]:
        draft, _ = unpack(text)
        drafts.append(draft)
        # An older text is not reused, or a new link to that draft would have the old format number.
        if content["format"] == FORMAT:
            remember_packed(draft, text)
    return Workspace(
        steps=[
            Step(draft=drafts[current], origin=drafts[origin], baseline=drafts[baseline])
            for current, origin, baseline in content["steps"]
        ],
        position=int(content["position"]),
        options=read_options(content),
        scenarios={name: drafts[index] for name, index in content["scenarios"].items()},
        exercise=_read_exercise(content["exercise"]) if "exercise" in content else Exercise(),
    )


def _read_exercise(saved: JsonObject) -> Exercise:
    attempts = {key: ExerciseAttempt(**attempt) for key, attempt in saved["attempts"].items()}
    return Exercise(chosen=str(saved["chosen"]), attempts=attempts)
