"""The standard to which every tab of What if solves: refined, unless the user asks otherwise."""

import math
from dataclasses import asdict, replace

import streamlit as st

from sfuc.case import Case
from sfuc.common.phrases import CENT, money
from sfuc.methods.table import METHODS, quick_and_firm, steps_around
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.widgets import address, solving
from sfuc.ui.widgets.binding import bound
from sfuc.whatif import Difference
from sfuc.whatif.settling import Settled
from sfuc.workspace import Options

_ONLY = "heuristic_only"


def follow_address() -> None:
    """Keep the choice of the heuristic alone through a reload, and in a link."""
    if asked := address.read_choice("only", ("0", "1")):
        st.session_state[_ONLY] = asked == "1"
    address.write_choice("only", str(int(st.session_state.get(_ONLY, False))), "0")


def options() -> Options:
    """The user's options, with the method on which answers settle."""
    own = state.options()
    return (
        own if st.session_state.get(_ONLY) else replace(own, method=quick_and_firm(own.method)[1])
    )


def quick_options() -> Options:
    """The user's options, with the method that gives the provisional answer."""
    method = options().method
    quick = quick_and_firm(method)[0] if METHODS[method].improve else method
    return replace(state.options(), method=quick)


def choose(key: str, *, labelled: bool = False) -> None:
    """Choose that method."""

    def chosen(name: str) -> None:
        st.session_state[_ONLY] = not METHODS[name].improve
        state.set_options(method=name)

    st.segmented_control(
        "Method",
        # The textbook's methods are under Solver, and take room here only once chosen.
        list(dict.fromkeys([*steps_around("sf").values(), options().method])),
        format_func=lambda name: METHODS[name].title + " only" * (not METHODS[name].improve),
        required=True,
        label_visibility="visible" if labelled else "collapsed",
        **bound(key, options().method, chosen),
    )


def settled(baseline: Result, case: Case, *, key: str, wait: bool = True) -> Settled | None:
    """The case against a baseline that was solved by ``options``; ``None`` until that is in."""
    chosen = options()
    if case == baseline.case:
        return Settled(baseline, replace(baseline, case=case))
    if not METHODS[chosen.method].improve:
        result = solving.result(case, key=key, wait=wait, **asdict(chosen))
        return Settled(baseline, result) if result else None
    job = state.solver().settle(baseline, case, chosen)
    found = solving.outcome_of(job, chosen, key, "Settling the answer", wait=wait)
    return found and Settled(found.baseline, replace(found.result, case=case))


def certainty(found: Difference, first: Result, answer: Settled) -> str:
    """How far the change can be trusted. ``first`` is the baseline before it was compared."""
    baseline, result = answer
    if found.span is None or baseline.case.hours != result.case.hours:
        return found.caution or ""
    if baseline.status == result.status == "optimal":
        return "Both costs are proved optimal."
    low, high = money(math.floor(found.span[0]), 0), money(math.ceil(found.span[1]), 0)
    text = f"The bounds prove a true change between {low} and {high}."
    if (saved := (first.total_cost or 0) - (baseline.total_cost or 0)) > CENT:
        text += f" This schedule also showed how to save {money(saved)} in the baseline."
    return text
