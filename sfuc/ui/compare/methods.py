"""The methods on one case: cost, gap, time, and the cells where they differ."""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import streamlit as st

from sfuc.case import Case
from sfuc.common.arrays import Bools
from sfuc.common.phrases import count, money
from sfuc.explain.result_summary import FIRST_TIMES
from sfuc.explain.words import changes_between, changes_text, gap_text, more_or_less
from sfuc.methods.table import METHODS
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.widgets import ask_why, elements, outcome, solving

QUICK_CELLS = 240  # up to here the MILP takes about a second, and runs without being asked

_NONE = "There is no schedule to find."


class Entry(NamedTuple):
    """A card: what it is called, and how it departs from the user's settings."""

    title: str
    role: str
    options: dict[str, Any]


def every_method() -> dict[str, Entry]:
    """An entry for each method."""
    return {name: Entry(m.title, m.role, {"method": name}) for name, m in METHODS.items()}


READINGS = {
    name: Entry(f"SF {name}", role, {"method": "sf", "reading": name, "start_charge": None})
    for name, role in (("published", "in shares"), ("exact", "in whole units"))
}


def cards(
    case: Case, key: str, entries: dict[str, Entry], bound: float | None = None
) -> dict[str, Result]:
    """A card for each entry, and the results that have a schedule, by the entries' names.

    One solve runs at a time, so that times can be compared. ``bound`` is one known beforehand.
    """
    holders = {m: column.container(border=True, height="stretch", gap="xsmall", key=f"{key}_{m}")
               for m, column in zip(entries, st.columns(len(entries)), strict=True)}  # fmt: skip
    results: dict[str, Result] = {}
    waiting, proof = False, None
    for method, holder in holders.items():
        with holder:
            st.markdown(f"**{entries[method].title}** :gray[{entries[method].role}]")
            if waiting:
                st.caption("Waiting for its turn.")
            elif proof is not None:
                st.caption(_NONE)
            elif not METHODS[entries[method].options["method"]].exhaustive or _wanted(case, key):
                found = solving.result(case, key=f"{key}_{method}", **entries[method].options)
                waiting = found is None
                if found is not None and found.status == "infeasible":
                    proof = found
                    st.caption(_NONE)
                elif found is not None and found.total_cost is None:
                    solving.no_schedule(found, most=1)
                elif found is not None:
                    results[method] = found
    if proof is not None:
        outcome.failure(proof)
    bounds = [bound, *(result.lower_bound for result in results.values())]
    best = max((each for each in bounds if each is not None), default=None)
    for method, result in results.items():
        with holders[method]:
            _figures(result, best)
    if results:
        st.caption(FIRST_TIMES)
    return results


def differences(results: dict[str, Result]) -> None:
    """The cells in which two of the schedules differ."""
    if not (pairs := list(combinations(results, 2))):
        return
    chart, words = st.columns([2, 1], gap="medium")
    with words:
        first, second = st.radio(
            "Where they differ",
            pairs,
            format_func=lambda pair: "{1} against {0}".format(*(METHODS[m].title for m in pair)),
        )
    old, new = results[first], results[second]
    names = METHODS[first].title, METHODS[second].title
    change = (new.total_cost or 0.0) - (old.total_cost or 0.0)
    before, after = (np.asarray(result.commitment, dtype=bool) for result in (old, new))
    with words.container(key="difference"):
        elements.text(difference_text(new.case, before, after, change, names[1]))
    with chart:
        labels = (f"On only in {names[1]}", f"On only in {names[0]}")
        ask_why.grid(new, key="differences", before=before, change_labels=labels, only_marked=True)


def difference_text(case: Case, old: Bools, new: Bools, change: float, name: str) -> str:
    """How the schedule called ``name`` departs from another, which it exceeds by ``change``."""
    if not (cells := int((old != new).sum())):
        return f"{name} runs the same units in the same hours, and costs {more_or_less(change)}."
    changes = changes_text(changes_between(case, old, new))
    return f"{name} costs {more_or_less(change)} and differs in {count(cells, 'cell')}: {changes}."


def _wanted(case: Case, key: str) -> bool:
    wanted = st.session_state.setdefault("milp_wanted", set())
    if len(case.units) * case.hours <= QUICK_CELLS or case in wanted:
        return True
    st.caption(f"On a case this large it may use all of its {state.options().time_limit:g} s.")
    label, icon = "Search for the optimum", ":material/search:"
    st.button(label, icon=icon, key=f"{key}_search", on_click=wanted.add, args=(case,))
    return False


def _figures(result: Result, bound: float | None) -> None:
    cost = result.total_cost or 0.0
    st.metric("Total cost", elements.escape(money(cost)), label_visibility="collapsed")
    gap = gap_text(cost, bound)
    fallback = " It needed the MILP fallback." if result.used_milp_fallback else ""
    elements.text(f"{gap[0].upper()}{gap[1:]}. Took {result.seconds:.2f} s.{fallback}", "caption")
