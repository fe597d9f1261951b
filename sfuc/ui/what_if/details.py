"""What a question needs to know beside its size: the bus, the fuel, the rates or the line.

Trying a change and sweeping it ask in the same way. Each function gives the keywords for the
change, or ``None`` while something is missing.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st

from sfuc import whatif
from sfuc.case import Case, Line
from sfuc.common.arrays import hours_of
from sfuc.common.phrases import hours_text, listing, mw
from sfuc.ui import state
from sfuc.ui.what_if import answers
from sfuc.ui.widgets import elements, solving
from sfuc.whatif.edits import fitted
from sfuc.whatif.resources import BATTERY_HOURS, ROUND_TRIP, SHAPES, fuels

Details = dict[str, Any] | None

_MOST_RATE = 100.0  # t/MWh, far above any fuel's
_FULL = 1 - 1e-5


def ask(quantity: str, case: Case, key: str) -> Details:
    """Draw the widgets for a key of ``QUANTITIES``."""
    return _ASKERS[quantity](case, f"{key}_{quantity}") if quantity in _ASKERS else {}


def round_size(rough: float) -> float:
    """The next of 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(max(rough, 1e-3)))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= rough)


def line_named(case: Case, name: str) -> Line:
    """That line of the case."""
    return next(line for line in case.lines if line.name == name)


def _choice(label: str, options: list[Any], key: str, **look: Any) -> Any:
    """Other options make another box, so that no name of the last case stays chosen."""
    key = f"{key}--{hash(frozenset(options))}"
    return st.selectbox(label, options, key=key, persist_state="session", **look)


def _bus(case: Case, key: str) -> dict[str, Any]:
    return {"bus": _choice("At bus", list(case.bus_names), f"{key}_bus")} if case.lines else {}


def _plant(fuel: str, case: Case, key: str) -> Details:
    shape = fitted(SHAPES[fuel], case.hours)
    st.caption(
        "The daily shape is invented; drag it once the plant is added. Hour 1 begins at midnight, "
        f"and over these hours {np.mean(shape):.0%} of the MW are on offer."
    )
    return _bus(case, key)


def _battery(case: Case, key: str) -> Details:
    row, look = st.container(horizontal=True), dict[str, Any](format="%g", persist_state="session")
    hours = row.number_input(
        "Hours held", 0.25, 744.0, BATTERY_HOURS, 1.0, key=f"{key}_hours", **look
    )
    share = row.number_input(
        "Round trip (%)", 1.0, 100.0, 100 * ROUND_TRIP, 5.0, key=f"{key}_trip", **look
    )
    st.caption("It starts and ends half full, and gives no reserve.")
    return {"hours": hours, "round_trip": share / 100, **_bus(case, key)}


def _fuel(case: Case, key: str) -> Details:
    fuel, units = "", []
    if known := fuels(case):
        fuel = _choice("Fuel", [*known, ""], key, format_func=lambda f: f or "Another…")
    else:
        st.caption("No unit has a fuel label yet. Name the fuel, and choose its units.")
    if not fuel:
        fuel = st.text_input("Name of the fuel", "gas", 40, key=f"{key}_name").strip()
        units = _units("Units that burn it", case, key)
    burning = [unit.name for unit in case.units if unit.fuel == fuel or unit.name in units]
    burning += [plant.name for plant in case.renewables if plant.fuel == fuel and plant.cost_linear]
    if not (fuel and burning):
        return None
    elements.text(
        f"The running cost of {listing(burning, 6)} is scaled; start costs stay.", "caption"
    )
    return {"fuel": fuel, "units": units}


def _units(label: str, case: Case, key: str) -> list[str]:
    names = case.unit_names
    return st.multiselect(label, names, placeholder="Choose units", key=_units_key(case, key))


def _units_key(case: Case, key: str) -> str:
    return f"{key}_units--{hash(case.unit_names)}"


def _rates(case: Case, key: str) -> Details:
    """Rates are the case's own data, so they go into it at once."""
    groups = defaultdict(list)
    for unit in case.units:
        groups[unit.co2_rate].append(unit.name)
    clean = groups.pop(0.0, [])
    told = [f"{rate:.3g} t/MWh: {listing(names, 4)}." for rate, names in groups.items()]
    if told[3:]:
        told = [f"The rates run from {min(groups):.3g} to {max(groups):.3g} t/MWh."]
    told += [f"No rate, so no carbon cost: {listing(clean, 4)}."] * bool(clean)
    unrated = "No unit has a CO2 rate yet. Choose units and give theirs, a group at a time."
    elements.text(" ".join(told) if groups else unrated, "caption")

    def give() -> None:
        names, rate = st.session_state[_units_key(case, key)], st.session_state[f"{key}_rate"]
        if not names or rate is None:
            st.toast("Choose the units, and type their rate.")
            return
        rates = dict.fromkeys(names, rate)
        state.edit(lambda now: whatif.set_carbon_price(now, now.carbon_price, rates=rates))
        st.session_state[_units_key(case, key)] = []

    with st.expander("Change rates") if not clean else st.container():
        _units("Units", case, key)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            look: dict[str, Any] = {"value": None, "step": 0.05, "format": "%g", "width": 150}
            st.number_input("CO2 (t/MWh)", 0.0, _MOST_RATE, key=f"{key}_rate", **look)
            st.button("Give the rate", f"{key}_give", on_click=give)
    return {} if groups else None


def _line(case: Case, key: str) -> Details:
    full, lines = _full_hours(case), {line.name: line for line in case.lines}
    name = _choice(
        "Line",
        sorted(lines, key=lambda name: -len(full.get(name, ()))),
        key,
        format_func=lambda n: f"{n}: bus {lines[n].from_bus} to bus {lines[n].to_bus}",
    )
    limit = lines[name].limit
    now = "It has no limit" if limit is None else f"Its limit is {mw(limit)}"
    now += f", and it is full in {hours_text(full[name])}" if full.get(name) else ""
    st.caption(f"{now}. The lines that are full most often come first.")
    return {"line": name}


def _full_hours(case: Case) -> dict[str, list[int]]:
    """By the quick schedule, if that does not keep the user waiting."""
    job = state.solver().ask(case, answers.quick_options())
    if not job.wait(solving.PATIENCE) or (flows := job.value().flows) is None:
        return {}
    rows = zip(case.lines, abs(flows.to_numpy()), strict=True)
    return {
        a.name: list(hours_of(row >= _FULL * a.limit)) for a, row in rows if a.limit is not None
    }


def _load(case: Case, key: str) -> Details:
    least = dict(zip(case.bus_names, (case.bus_shares() * case.demand).min(axis=1), strict=True))
    loaded = sorted((bus for bus in least if least[bus] > 0), key=lambda bus: -least[bus])
    with st.container(horizontal=True):
        source = _choice(
            "From bus", [*loaded, ""], f"{key}_from", format_func=lambda b: b or "All others"
        )
        target = _choice("To bus", [bus for bus in least if bus != source], f"{key}_to")
    elements.text(
        f"Up to {mw(movable(case, target, source or None))} can move in every hour.", "caption"
    )
    return {"to_bus": target, "from_bus": source or None}


def movable(case: Case, to_bus: str, from_bus: str | None) -> float:
    """The MW that the source has in every hour, rounded down."""
    names = np.array(case.bus_names)
    source = names != to_bus if from_bus is None else names == from_bus
    loads = (case.bus_shares() * case.demand)[source].clip(min=0)
    return math.floor(100 * loads.sum(axis=0).min() + 1e-6) / 100


_ASKERS: dict[str, Callable[[Case, str], Details]] = {
    "solar": lambda case, key: _plant("solar", case, key),
    "wind": lambda case, key: _plant("wind", case, key),
    "battery": _battery,
    "fuel_cost": _fuel,
    "carbon_price": _rates,
    "line_limit": _line,
    "moved_load": _load,
}
