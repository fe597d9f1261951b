"""Several methods on one case: a card with each one's cost, gap and time, and how two differ."""

from collections.abc import Iterable
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sfuc.case import Case
from sfuc.common.arrays import Bools
from sfuc.common.phrases import count, money
from sfuc.explain.result_summary import COMPILING_NOTE
from sfuc.explain.wording import changes_between, changes_text, gap_text, more_or_less
from sfuc.methods.table import METHODS, Method, base_method
from sfuc.paper import PaperSystem, paper_system
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.widgets import ask_why, buttons, elements, outcome, solving
from sfuc.ui.widgets.binding import remembered

_MAX_UNIT_HOURS_SOLVED_UNASKED = 240  # up to this size, the MILP takes about a second

# What the paper's Tables I and II call the methods.
_NAMES_IN_PAPER = {"sf": "SF", "milp": "MILP", "forward_dp": "DP", "lagrangian": "LR"}
_INFEASIBLE = "The case is infeasible."


class MethodCard(NamedTuple):
    """One solve in a comparison.

    Attributes:
        title: The card's heading.
        subtitle: A few words after it.
        options: The solver options that override the user's. They include ``method``.
    """

    title: str
    subtitle: str
    options: dict[str, Any]

    @property
    def method(self) -> Method:
        """The method that it runs."""
        return METHODS[self.options["method"]]


def every_method() -> dict[str, MethodCard]:
    """A card for each method, by the method's name."""
    return {
        name: MethodCard(title=method.title, subtitle=method.role, options={"method": name})
        for name, method in METHODS.items()
    }


def draw_cards(case: Case, key: str, cards: dict[str, MethodCard]) -> dict[str, Result]:
    """Solve a case for each card, and draw the cards.

    Quick methods run first, one at a time, so that their times can be compared. A slow method
    continues in the background while the next begins.

    Args:
        case: The case to solve.
        key: The prefix of the cards' keys.
        cards: The cards, by name.

    Returns:
        The results that have a schedule so far, by the names of their cards and in their order.
    """
    containers = _card_containers(key, cards)
    results: dict[str, Result] = {}
    infeasible = None  # once one method has proved it, the others need not run
    for name in sorted(cards, key=lambda name: cards[name].method.improve is not None):
        with containers[name]:
            if infeasible is not None:
                st.caption(_INFEASIBLE)
                continue
            if cards[name].method.exhaustive and not _confirm_long_search(case, key):
                continue
            result = solving.result(case, key=f"{key}_{name}", **cards[name].options)
            if result is None:
                continue
            _draw_cost(result)
        if result.status == "infeasible":
            infeasible = result
        elif result.total_cost is not None:
            results[name] = result
    if infeasible is not None:
        outcome.failure(infeasible)

    system = paper_system(case)
    lower_bound = _best_lower_bound(results.values(), system)
    for name, result in results.items():
        with containers[name]:
            elements.text(_card_caption(result, lower_bound, system), "caption")
    if results:
        st.caption(f"{COMPILING_NOTE} Slow methods run concurrently, which adds to their times.")
    return {name: results[name] for name in cards if name in results}


def draw_differences(results: dict[str, Result]) -> None:
    """Let the user pick two of the ``results``, by method name, and show where they differ."""
    if len(results) < 2:
        return
    left, right = st.columns([2, 1], gap="medium")
    with right.container(horizontal=True, wrap=False):
        method = _choose_method("Compare", key="compared", default="refined")
        reference = _choose_method("with", key="compared_with", default="sf")
    for name in (reference, method):
        if name not in results:
            right.caption(f"{METHODS[name].title} has no schedule so far.")
            return
    title = METHODS[method].title
    before = np.asarray(results[reference].commitment, dtype=bool)
    with right.container(key="difference"):
        cost = results[reference].total_cost or 0.0
        elements.text(difference_text(results[method], title, commitment=before, cost=cost))
    with left:
        ask_why.grid(
            results[method],
            key="differences",
            before=before,
            change_labels=(f"On only in {title}", f"On only in {METHODS[reference].title}"),
            only_marked=True,
        )


def difference_text(result: Result, title: str, *, commitment: Bools, cost: float) -> str:
    """Say how the schedule of a result differs from another schedule.

    Args:
        result: A result that has a schedule.
        title: What the sentence calls it.
        commitment: The other schedule's commitment, (units, hours).
        cost: The other schedule's total cost, in $.
    """
    own = np.asarray(result.commitment, dtype=bool)
    cost_change = more_or_less((result.total_cost or 0.0) - cost)
    differing = int((own != commitment).sum())
    if not differing:
        return f"{title} runs the same units in the same hours, and costs {cost_change}."
    changes = changes_text(changes_between(result.case, commitment, own))
    return f"{title} costs {cost_change} and differs in {count(differing, 'unit-hour')}: {changes}."


def _card_containers(key: str, cards: dict[str, MethodCard]) -> dict[str, DeltaGenerator]:
    """Titled boxes: one row for SF and the methods that start from it, and one for the others."""

    def starts_from_sf(name: str) -> bool:
        return base_method(cards[name].options["method"]) == "sf"

    containers = {}
    for _, group in groupby(cards, starts_from_sf):
        names = list(group)
        for name, column in zip(names, st.columns(len(names)), strict=True):
            box = column.container(border=True, height="stretch", gap=None, key=f"{key}_{name}")
            box.markdown(f"**{cards[name].title}** :gray[{cards[name].subtitle}]")
            containers[name] = box
    return containers


def _confirm_long_search(case: Case, key: str) -> bool:
    """Whether to run a method that may use its whole time limit. If not yet, draw its button."""
    requested = st.session_state.setdefault("milp_wanted", set())
    if len(case.units) * case.hours <= _MAX_UNIT_HOURS_SOLVED_UNASKED or case in requested:
        return True
    limit = state.options().time_limit
    st.caption(f"On a case this large it may use its whole time limit of {limit:g} s.")
    buttons.button(
        "Search for the optimum",
        icon=":material/search:",
        key=f"{key}_search",
        on_click=partial(requested.add, case),
    )
    return False


def _draw_cost(result: Result) -> None:
    if result.status == "infeasible":
        st.caption(_INFEASIBLE)
    elif result.total_cost is None:
        solving.no_schedule(result, most=1)
    else:
        cost = elements.escape(money(result.total_cost))
        st.metric("Total cost", cost, label_visibility="collapsed")


def _best_lower_bound(results: Iterable[Result], system: PaperSystem | None) -> float | None:
    bounds = [result.lower_bound for result in results if result.lower_bound is not None]
    if system is not None:
        bounds.append(system.lower_bound)
    return max(bounds, default=None)


def _card_caption(result: Result, lower_bound: float | None, system: PaperSystem | None) -> str:
    gap = gap_text(result.total_cost or 0.0, lower_bound)
    caption = f"{gap[0].upper()}{gap[1:]}. Took {result.seconds:.2f} s."
    if result.used_milp_fallback:
        caption += " It needed the MILP fallback."
    if system is not None:
        published = system.published.set_index("method")["total_cost"].dropna()
        name = _NAMES_IN_PAPER.get(result.method)
        if name in published.index:
            caption += f" The paper's {name}: {money(published[name], 0)}."
    return caption


def _choose_method(label: str, *, key: str, default: str) -> str:
    titles = {name: method.title for name, method in METHODS.items()}
    chosen = st.selectbox(label, titles, format_func=titles.__getitem__, **remembered(key, default))
    return str(chosen)
