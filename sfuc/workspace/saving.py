"""A whole workspace as text, which the browser keeps. Every format must stay readable."""

import json
from dataclasses import asdict
from weakref import WeakKeyDictionary

from sfuc.workspace.attempts import Attempt, Exercise
from sfuc.workspace.draft import Draft
from sfuc.workspace.history import MAX_SCENARIOS, Step, Workspace
from sfuc.workspace.packing import (
    DAMAGE,
    DAMAGED,
    FORMAT,
    TOO_NEW,
    UnreadableError,
    options_in,
    pack,
    unpack,
)

STEPS_EACH_WAY = 10
HISTORY_CHARACTERS = 300_000  # the text travels to the browser after every edit

_packed: WeakKeyDictionary[Draft, str] = WeakKeyDictionary()


def packed(draft: Draft) -> str:
    """``pack``, done once for each draft."""
    if draft not in _packed:
        _packed[draft] = pack(draft)
    return _packed[draft]


def save(workspace: Workspace) -> str:
    """The current step, scenarios and options, with as many steps before and after as fit."""
    first = last = workspace.position
    for _ in range(STEPS_EACH_WAY):
        wider = max(first - 1, 0), min(last + 1, len(workspace.steps) - 1)
        steps = workspace.steps[wider[0] : wider[1] + 1]
        texts = {packed(draft) for step in steps for draft in _drafts(step)}
        if sum(map(len, texts)) > HISTORY_CHARACTERS:
            break
        first, last = wider
    places: dict[str, int] = {}

    def place(draft: Draft) -> int:
        return places.setdefault(packed(draft), len(places))

    content = {
        "format": FORMAT,
        "steps": [list(map(place, _drafts(step))) for step in workspace.steps[first : last + 1]],
        "position": workspace.position - first,
        "scenarios": {name: place(draft) for name, draft in workspace.scenarios.items()},
        "options": asdict(workspace.options),
        "exercise": asdict(workspace.exercise),
    }
    return json.dumps(content | {"drafts": list(places)})


def restore(text: str) -> Workspace:
    """The workspace that ``save`` wrote, or ``UnreadableError``."""
    most_steps = 2 * STEPS_EACH_WAY + 1
    try:
        content = json.loads(text)
        if content["format"] not in range(1, FORMAT + 1):
            raise UnreadableError(TOO_NEW if content["format"] > FORMAT else DAMAGED)
        if not (
            content["position"] in range(len(content["steps"]))
            and len(content["steps"]) <= most_steps
            and len(content["scenarios"]) <= MAX_SCENARIOS
            and len(content["drafts"]) <= 3 * most_steps + MAX_SCENARIOS
        ):
            raise UnreadableError(DAMAGED)
        drafts = [unpack(text)[0] for text in content["drafts"]]
        if content["format"] == FORMAT:  # or a link made from it would carry the old number
            _packed.update(zip(drafts, content["drafts"], strict=True))
        exercise = content.get("exercise", {"chosen": "", "attempts": {}})
        attempts = {key: Attempt(**each) for key, each in exercise["attempts"].items()}
        return Workspace(
            exercise=Exercise(str(exercise["chosen"]), attempts),
            steps=[Step(*(drafts[place] for place in step)) for step in content["steps"]],
            position=int(content["position"]),
            options=options_in(content),
            scenarios={name: drafts[place] for name, place in content["scenarios"].items()},
        )
    except UnreadableError:
        raise
    except DAMAGE:
        raise UnreadableError(DAMAGED) from None


def _drafts(step: Step) -> tuple[Draft, Draft, Draft]:
    return step.draft, step.origin, step.baseline
