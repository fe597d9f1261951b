"""The facts that a lesson can quote, such as ``{cost sf}``, worked out from live results."""

import math
import re
import shlex
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from inspect import signature
from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW, check
from sfuc.common.arrays import Bools, Floats, hours_of
from sfuc.common.phrases import hours_text, listing, money, mw
from sfuc.components.system import fleet_of
from sfuc.explain.beside import in_force, trader
from sfuc.explain.result_summary import verdict_of
from sfuc.explain.words import per_mwh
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
    return _dollars(run.check(run.stages[0]).running_cost.sum())


def _first(run: Result, unit: int) -> Fact:
    on = hours_of(run.stages[-1].commitment[unit])
    return Fact(on[0], f"hour {on[0]}") if on else Fact(math.inf, "no hour")


def _output(run: Result, unit: int, hour: int) -> Fact:
    return _power(np.asarray(run.power)[unit, hour - 1])


def _power(amount: float, suffix: str = "") -> Fact:
    return Fact(round(amount, 3), mw(amount) + suffix)


def _price(amount: float) -> Fact:
    return Fact(round(amount, 2), per_mwh(amount))


def _table(run: Result, name: str) -> Floats:
    if (table := getattr(run, name)) is None:
        raise ValueError(f"the run's case gives it no {name.replace('_', ' ')}")
    return np.asarray(table)


def _emissions(run: Result) -> Fact:
    tonnes = _table(run, "emissions").sum()
    return Fact(round(tonnes, 3), f"{tonnes:,.0f} t")


def _repays(run: Result, store: int, hour: int) -> Fact:
    return _price(trader(run.case, in_force(run, None), store).least_sale(hour - 1))


def _swap(run: Result, unit: int, rival: int) -> Fact:
    fleet, pair = fleet_of(replace(run.case, carbon_price=0.0)), [unit, rival]
    first, second = (run.case.units[j] for j in pair)
    if first.co2_rate == second.co2_rate or not fleet.p_max[pair].all():
        raise ValueError("the two units need different values of co2_rate, and some capacity")
    costs = fleet.curves.cost(fleet.p_max[:, None])[pair, 0] / fleet.p_max[pair]
    price = (costs[1] - costs[0]) / (first.co2_rate - second.co2_rate)
    return Fact(round(price, 2), f"{money(price)}/t")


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
    "price": lambda run, hour: _price(_table(run, "price")[hour - 1]),
    "bus_price": lambda run, bus, hour: _price(_table(run, "bus_prices")[bus, hour - 1]),
    "flow": lambda run, line, hour: _power(_table(run, "flows")[line, hour - 1]),
    "curtailed": lambda run: _power(_table(run, "curtailed").sum(), "h"),
    "curtails": lambda run: _hours(_table(run, "curtailed").sum(axis=0) > TOLERANCE_MW),
    "bought": lambda run, store: _power(_table(run, "charge")[store].sum(), "h"),
    "sold": lambda run, store: _power(_table(run, "discharge")[store].sum(), "h"),
    "sells": lambda run, store: _hours(_table(run, "discharge")[store] > TOLERANCE_MW),
    "repays": _repays,
    "emissions": _emissions,
    "swap": _swap,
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
    """A fact's function and its arguments: runs by name, a row by index, an hour by number."""
    place = f"{lesson.file}, {key}, {{{written}}}"
    try:
        name, *words = shlex.split(written) or [""]
    except ValueError:
        raise LessonError(f"{place}: a quotation mark has no partner") from None
    if name not in FACTS:
        raise LessonError(f"{place}: there is no such fact; there are {listing(list(FACTS), 50)}")
    kinds = list(signature(FACTS[name]).parameters)
    if len(words) != len(kinds):
        raise LessonError(f"{place}: write it as {name} {' '.join(kinds).upper()}")
    runs = {run: run for run in lesson.runs}
    # Every fact begins with a run, whose case may be its own.
    known = _words(lesson.runs[words[0]].case if words[0] in runs else lesson.case)
    for kind, word in zip(kinds, words, strict=True):
        if word not in known.get(kind, runs):
            raise LessonError(f"{place}: there is no {kind if kind in known else 'run'} {word}")
    return FACTS[name], [known.get(k, runs)[word] for k, word in zip(kinds, words, strict=True)]


def _words(case: Case) -> dict[str, Mapping[str, str | int]]:
    """What each kind of word in a fact may be, and what it then stands for."""
    names = {
        "unit": case.unit_names,
        "rival": case.unit_names,
        "store": [store.name for store in case.storage],
        "line": [line.name for line in case.lines],
        "bus": case.bus_names,
    }
    return {
        "rule": {rule: rule for rule in RULES},
        "hour": {str(hour): hour for hour in range(1, case.hours + 1)},
        **{kind: {name: i for i, name in enumerate(each)} for kind, each in names.items()},
    }
