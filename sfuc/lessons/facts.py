"""The facts that a lesson can quote, such as ``{cost sf}``, worked out from live results."""

import math
import re
import shlex
from collections.abc import Callable, Mapping
from functools import lru_cache
from inspect import signature
from typing import NamedTuple

import numpy as np

from sfuc.checker import check
from sfuc.common.arrays import Bools, hours_of
from sfuc.common.phrases import hours_text, listing, money, mw
from sfuc.explain.result_summary import verdict_of
from sfuc.lessons.model import Lesson, LessonError
from sfuc.markets import Settlement, settle
from sfuc.markets.settlement import RULES, Pricing
from sfuc.paper import paper_system
from sfuc.result import Result

_QUOTED = re.compile(r"\{([^{}]*)\}")
_PRICING_SECONDS = 20


class Fact(NamedTuple):
    """A number for choices to be judged by, and how it reads in a sentence."""

    value: float
    text: str


class Answer(NamedTuple):
    """The index of the right choice, and the answer with its facts filled in."""

    right: int
    text: str


def _dollars(amount: float) -> Fact:
    return Fact(round(amount, 2), money(amount))


def _hours(on: Bools) -> Fact:
    return Fact(int(on.sum()), hours_text(hours_of(on)) if on.any() else "no hour")


def _cost(run: Result) -> float:
    return verdict_of(run).total_cost


def _percent(run: Result, other: Result) -> Fact:
    if not _cost(other):
        raise ValueError("the second run costs nothing")
    value = 100 * (_cost(run) - _cost(other)) / abs(_cost(other))
    return Fact(round(value, 6), f"{value:.2f}%")


def _hourly(run: Result) -> Fact:
    draft = run.stages[0]
    return _dollars(check(run.case, draft.commitment, draft.power).running_cost.sum())


def _first(run: Result, unit: int) -> Fact:
    on = hours_of(run.stages[-1].commitment[unit])
    return Fact(on[0], f"hour {on[0]}") if on else Fact(math.inf, "no hour")


def _output(run: Result, unit: int, hour: int) -> Fact:
    power = float(np.asarray(run.power)[unit, hour - 1])
    return Fact(round(power, 3), mw(power))


def _bound(run: Result) -> Fact:
    if run.lower_bound is None:
        raise ValueError("the run has no bound; it needs the method refined, milp or lagrangian")
    return _dollars(math.floor(round(100 * run.lower_bound, 4)) / 100)  # down, so that it holds


def _printed(run: Result) -> Fact:
    system = paper_system(run.case)
    if system is None or system.printed is None:
        raise ValueError("the paper prints a schedule only for ten_unit and ieee118")
    return _dollars(check(run.case, system.printed > 0, system.printed).total_cost)


@lru_cache(maxsize=8)
def _settled(run: Result, rule: Pricing) -> Settlement:
    if (settled := settle(run, rule, time_limit=_PRICING_SECONDS)).distance:
        raise ValueError(f"the case's convex hull prices take more than {_PRICING_SECONDS} s")
    return settled


def _rule_price(run: Result, rule: Pricing, hour: int) -> Fact:
    price = _settled(run, rule).price[hour]
    return Fact(round(price, 4), f"{money(price)}/MWh")


# The parameters' names say what each word after a fact's name must be.
FACTS: dict[str, Callable[..., Fact]] = {
    "cost": lambda run: _dollars(_cost(run)),
    "extra": lambda run, other: _dollars(_cost(run) - _cost(other)),
    "percent": _percent,
    "hours": lambda run, unit: _hours(run.stages[-1].commitment[unit]),
    "draft": lambda run, unit: _hours(run.stages[0].commitment[unit]),
    "hourly": _hourly,
    "first": _first,
    "output": _output,
    "starts": lambda run, unit: _dollars(verdict_of(run).start_cost[unit].sum()),
    "bound": _bound,
    "gap": lambda run: _dollars(_cost(run) - _bound(run).value),
    "printed": _printed,
    "rule_price": _rule_price,
    "profit": lambda run, rule, unit: _dollars(_settled(run, rule).units["profit"].iloc[unit]),
    "uplift": lambda run, rule: _dollars(_settled(run, rule).uplift),
    "bill": lambda run, rule: _dollars(_settled(run, rule).consumers_pay),
}


def check_facts(lesson: Lesson) -> None:
    """Raise ``LessonError`` for a fact that is written wrongly. Nothing is solved."""
    _parse(lesson, "measure", lesson.measure)
    for written in _QUOTED.findall(lesson.answer):
        _parse(lesson, "answer", written)
    if re.search(r"[{}]", _QUOTED.sub("", lesson.answer)):
        raise LessonError(f"{lesson.file}, answer: a brace has no partner")


def work_out(lesson: Lesson, results: Mapping[str, Result]) -> Answer:
    """The answer, from a result for each of the lesson's runs."""
    for name, result in results.items():
        if result.total_cost is None:
            cause = " ".join(result.problems[:1])
            raise LessonError(f"{lesson.file}, runs.{name}: there is no schedule. {cause}")

    def fact(key: str, written: str) -> Fact:
        function, words = _parse(lesson, key, written)
        try:
            given = zip(signature(function).parameters, words, strict=True)
            return function(
                *(results[w] if isinstance(w, str) and kind != "rule" else w for kind, w in given)
            )
        except ValueError as error:
            raise LessonError(f"{lesson.file}, {key}, {{{written}}}: {error}") from None

    measure = fact("measure", lesson.measure).value
    right = next(i for i, choice in enumerate(lesson.choices) if measure <= choice.up_to)
    return Answer(right, _QUOTED.sub(lambda match: fact("answer", match[1]).text, lesson.answer))


def _parse(lesson: Lesson, key: str, written: str) -> tuple[Callable[..., Fact], list[str | int]]:
    """A fact's function and its arguments: runs by name, a unit by index, an hour by number."""
    place = f"{lesson.file}, {key}, {{{written}}}"
    try:
        name, *words = shlex.split(written) or [""]
    except ValueError:
        raise LessonError(f"{place}: a quotation mark has no partner") from None
    if name not in FACTS:
        raise LessonError(f"{place}: there is no such fact; there are {listing(list(FACTS), 20)}")
    kinds = list(signature(FACTS[name]).parameters)
    if len(words) != len(kinds):
        raise LessonError(f"{place}: write it as {name} {' '.join(kinds).upper()}")
    runs = {run: run for run in lesson.runs}
    known: dict[str, Mapping[str, str | int]] = {
        "rule": {rule: rule for rule in RULES},
        "unit": {unit: j for j, unit in enumerate(lesson.case.unit_names)},
        "hour": {str(hour): hour for hour in range(1, lesson.case.hours + 1)},
    }
    for kind, word in zip(kinds, words, strict=True):
        if word not in known.get(kind, runs):
            raise LessonError(f"{place}: there is no {kind if kind in known else 'run'} {word}")
    return FACTS[name], [known.get(k, runs)[word] for k, word in zip(kinds, words, strict=True)]
