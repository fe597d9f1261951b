"""The methods on one case: cost, gap, time, and the cells where they differ."""

from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sfuc.case import Case
from sfuc.common.arrays import Bools
from sfuc.common.phrases import count, money
from sfuc.explain.result_summary import FIRST_TIMES
from sfuc.explain.words import changes_between, changes_text, gap_text, more_or_less, sentences
from sfuc.methods.table import METHODS, Method
from sfuc.paper import PaperSystem, paper_system
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.widgets import ask_why, elements, outcome, solving
from sfuc.ui.widgets.binding import remembered

QUICK_CELLS = 240  # up to here the MILP takes about a second, and runs without being asked

_IN_THE_PAPER = {"sf": "SF", "milp": "MILP", "forward_dp": "DP", "lagrangian": "LR"}  # its rows
_NONE = "There is no schedule to find."


class Entry(NamedTuple):
    """A card: what it is called, and how it departs from the user's settings."""

    title: str
    role: str
    options: dict[str, Any]

    @property
    def method(self) -> Method:
        """Its row in the table of methods."""
        return METHODS[self.options["method"]]


def every_method() -> dict[str, Entry]:
    """An entry for each method."""
    return {name: Entry(m.title, m.role, {"method": name}) for name, m in METHODS.items()}


READINGS = {
    name: Entry(f"SF {name}", role, {"method": "sf", "reading": name, "start_charge": None})
    for name, role in (("published", "in shares"), ("exact", "in whole units"))
}


def cards(case: Case, key: str, entries: dict[str, Entry]) -> dict[str, Result]:
    """A card for each entry, and the results that have a schedule, by the entries' names.

    Quick methods go first, one at a time, so that times can be compared. One that is slow goes on
    in the background while the next begins.
    """
    holders, system = _holders(key, entries), paper_system(case)
    results: dict[str, Result] = {}
    proof = None
    for name in sorted(entries, key=lambda name: entries[name].method.improve is not None):
        with holders[name]:
            if proof is not None:
                st.caption(_NONE)
            elif not entries[name].method.exhaustive or _wanted(case, key):
                found = solving.result(case, key=f"{key}_{name}", **entries[name].options)
                if found is not None and found.status == "infeasible":
                    proof = found
                    st.caption(_NONE)
                elif found is not None and found.total_cost is None:
                    solving.no_schedule(found, most=1)
                elif found is not None:
                    results[name], cost = found, elements.escape(money(found.total_cost or 0.0))
                    st.metric("Total cost", cost, label_visibility="collapsed")
    if proof is not None:
        outcome.failure(proof)
    bounds = [
        system.lower_bound if system else None,
        *(found.lower_bound for found in results.values()),
    ]
    best = max((each for each in bounds if each is not None), default=None)
    for name, result in results.items():
        with holders[name]:
            elements.text(_remarks(result, best, system), "caption")
    if results:
        st.caption(f"{FIRST_TIMES} Slow methods run side by side, which adds to their times.")
    return {name: results[name] for name in entries if name in results}


def _holders(key: str, entries: dict[str, Entry]) -> dict[str, DeltaGenerator]:
    """A row of titled cards for SF and what builds on it, and one for the other methods."""
    holders = {}
    for _, group in groupby(
        entries, lambda name: entries[name].method.commit is METHODS["sf"].commit
    ):
        row = list(group)
        for name, column in zip(row, st.columns(len(row)), strict=True):
            card = column.container(border=True, height="stretch", gap=None, key=f"{key}_{name}")
            card.markdown(f"**{entries[name].title}** :gray[{entries[name].role}]")
            holders[name] = card
    return holders


def differences(results: dict[str, Result]) -> None:
    """The cells in which two of the schedules differ."""
    if len(results) < 2:
        return
    chart, words = st.columns([2, 1], gap="medium")
    with words.container(horizontal=True, wrap=False):
        second = _pick("Where this differs", "compared", "refined")
        first = _pick("from this", "compared_with", "sf")
    if missing := [METHODS[name].title for name in (first, second) if name not in results]:
        words.caption(f"There is no schedule by {missing[0]} so far.")
        return
    old, new = results[first], results[second]
    names = METHODS[first].title, METHODS[second].title
    change = (new.total_cost or 0.0) - (old.total_cost or 0.0)
    before, after = (np.asarray(result.commitment, dtype=bool) for result in (old, new))
    with words.container(key="difference"):
        elements.text(difference_text(new.case, before, after, change, names[1]))
    with chart:
        labels = (f"On only in {names[1]}", f"On only in {names[0]}")
        ask_why.grid(new, key="differences", before=before, change_labels=labels, only_marked=True)


def _pick(label: str, key: str, usual: str) -> str:
    titles = {name: method.title for name, method in METHODS.items()}
    return str(
        st.selectbox(label, titles, format_func=titles.__getitem__, **remembered(key, usual))
    )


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


def _remarks(result: Result, best: float | None, system: PaperSystem | None) -> str:
    gap, printed = gap_text(result.total_cost or 0.0, best), ""
    if system is not None:
        rows = system.published[system.published["method"] == _IN_THE_PAPER.get(result.method)]
        for row in rows.dropna(subset="total_cost").itertuples():
            printed = f"The paper's {row.method}: {money(row.total_cost, 0)}."
    return sentences(
        f"{gap[0].upper()}{gap[1:]}. Took {result.seconds:.2f} s.",
        "It needed the MILP fallback." * result.used_milp_fallback,
        printed,
    )
