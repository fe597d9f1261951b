"""Check and fill in a lesson's placeholders, such as ``{output sf Coal 3}``.

A placeholder is the name of a fact, followed by that fact's arguments. ``facts`` lists the facts
and the kinds of argument. A lesson's measure is written in the same way, without the braces.
"""

import re
import shlex
from collections.abc import Callable, Mapping
from inspect import signature
from typing import NamedTuple

from sfuc.case import Case
from sfuc.case.fields import TABLES
from sfuc.common.phrases import listing
from sfuc.lessons.facts import FACTS, Fact
from sfuc.lessons.model import Lesson, LessonError
from sfuc.markets.settlement import RULES
from sfuc.result import Result

_PLACEHOLDER = re.compile(r"\{([^{}]*)\}")

# By the names of the facts' parameters.
_RUN_PARAMETERS = ("run", "other")
_TABLE_OF_PARAMETER = {
    "unit": "units",
    "other_unit": "units",
    "storage": "storage",
    "line": "lines",
    "bus": "buses",
}


class LessonAnswer(NamedTuple):
    """The index of the ``right`` choice, and the answer's ``text`` with its facts filled in."""

    right: int
    text: str


class _FactCall(NamedTuple):
    """A parsed placeholder. In its arguments, by parameter name, a run is still given by name."""

    function: Callable[..., Fact]
    arguments: dict[str, str | int]


def check_placeholders(lesson: Lesson) -> None:
    """Raise ``LessonError`` if a placeholder of ``lesson`` is malformed. Nothing is solved."""
    _parse(lesson, "measure", lesson.measure)
    for placeholder in _PLACEHOLDER.findall(lesson.answer):
        _parse(lesson, "answer", placeholder)
    if re.search(r"[{}]", _PLACEHOLDER.sub("", lesson.answer)):
        raise LessonError(f"{lesson.file}, answer: there is an unmatched brace")


def compute_answer(lesson: Lesson, results: Mapping[str, Result]) -> LessonAnswer:
    """Decide which choice is right, and fill in the text of the answer.

    Args:
        lesson: The lesson.
        results: The result of each of the lesson's runs, by the run's name.

    Raises:
        LessonError: If a run has no schedule, or a fact cannot be computed from its result.
    """
    for name, result in results.items():
        if result.total_cost is None:
            cause = " ".join(result.problems[:1])
            raise LessonError(f"{lesson.file}, runs.{name}: there is no schedule. {cause}")

    measure = _evaluate(lesson, "measure", lesson.measure, results).value
    right = next(index for index, choice in enumerate(lesson.choices) if measure <= choice.up_to)
    text = _PLACEHOLDER.sub(
        lambda match: _evaluate(lesson, "answer", match[1], results).text, lesson.answer
    )
    return LessonAnswer(right, text)


def _evaluate(lesson: Lesson, key: str, placeholder: str, results: Mapping[str, Result]) -> Fact:
    call = _parse(lesson, key, placeholder)
    arguments = {
        parameter: results[str(value)] if parameter in _RUN_PARAMETERS else value
        for parameter, value in call.arguments.items()
    }
    try:
        return call.function(**arguments)
    except ValueError as error:
        raise _error(lesson, key, placeholder, str(error)) from None


def _parse(lesson: Lesson, key: str, placeholder: str) -> _FactCall:
    """Parse a placeholder that stands under ``key`` in the lesson's file."""
    try:
        name, *words = shlex.split(placeholder) or [""]
    except ValueError:
        raise _error(lesson, key, placeholder, "there is an unmatched quotation mark") from None
    if name not in FACTS:
        cause = f"there is no such fact; there are {listing(list(FACTS), len(FACTS))}"
        raise _error(lesson, key, placeholder, cause)
    parameters = list(signature(FACTS[name]).parameters)
    if len(words) != len(parameters):
        raise _error(lesson, key, placeholder, f"write it as {name} {' '.join(parameters).upper()}")

    # Every fact begins with a run. The other words refer to that run's own case.
    case = lesson.runs[words[0]].case if words[0] in lesson.runs else lesson.case
    arguments = {}
    for parameter, word in zip(parameters, words, strict=True):
        noun, values = _allowed_words(parameter, lesson, case)
        if word not in values:
            raise _error(lesson, key, placeholder, f"there is no {noun} {word}")
        arguments[parameter] = values[word]
    return _FactCall(FACTS[name], arguments)


def _allowed_words(
    parameter: str, lesson: Lesson, case: Case
) -> tuple[str, Mapping[str, str | int]]:
    """What such an argument is called in a message, and the value of each word that it can be."""
    if parameter in _RUN_PARAMETERS:
        return "run", {run: run for run in lesson.runs}
    if parameter == "hour":
        return "hour", {str(hour): hour for hour in range(1, case.hours + 1)}
    if parameter == "pricing":
        return "pricing rule", {rule: rule for rule in RULES}
    table = _TABLE_OF_PARAMETER[parameter]
    return TABLES[table].noun, {name: index for index, name in enumerate(case.row_names(table))}


def _error(lesson: Lesson, key: str, placeholder: str, cause: str) -> LessonError:
    return LessonError(f"{lesson.file}, {key}, {{{placeholder}}}: {cause}")
