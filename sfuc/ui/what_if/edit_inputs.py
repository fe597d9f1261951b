"""The inputs that an edit needs apart from its size: a bus, a fuel, CO2 rates or a line.

The menus of "Try a change" and the form of "Sweep" share them. Each ``_..._inputs`` function draws
its widgets and returns keyword arguments for the edit, or ``None`` while something is missing.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import streamlit as st

from sfuc import whatif
from sfuc.case import Case
from sfuc.case.fields import MAX_HOURS
from sfuc.common.arrays import hours_of
from sfuc.common.phrases import hours_text, listing, mw
from sfuc.ui import state
from sfuc.ui.what_if import method_choice, sizes
from sfuc.ui.widgets import buttons, elements, solving
from sfuc.whatif.edits import fit_to_horizon
from sfuc.whatif.resources import BATTERY_HOURS, DAILY_PROFILES, ROUND_TRIP, fuels

EditArguments: TypeAlias = dict[str, Any]

_MAX_FUEL_NAME = 40  # characters
_MAX_CO2_RATE = 100.0  # t/MWh, far above any fuel's
_MAX_RATES_LISTED = 3  # of more different rates, only the range is given
_CONGESTED_LOADING = 1 - 1e-5  # flow as a share of the limit, allowing for the solver's tolerance


def draw(quantity: str, case: Case, key: str) -> EditArguments | None:
    """Draw the inputs for an edit of one quantity.

    Args:
        quantity: A key of ``sfuc.whatif.sweeps.QUANTITIES``.
        case: The case that will be edited.
        key: The prefix of the widgets' keys.

    Returns:
        Keyword arguments for the quantity's ``change``, or ``None`` while an input is missing.
    """
    if quantity not in _INPUTS:
        return {}
    return _INPUTS[quantity](case, f"{key}_{quantity}")


def _select(label: str, options: list[Any], key: str, **arguments: Any) -> Any:
    # The key depends on the options, so that a name from another case does not stay selected.
    key = f"{key}--{hash(frozenset(options))}"
    return st.selectbox(label, options, key=key, persist_state="session", **arguments)


def _select_units(label: str, case: Case, key: str) -> list[str]:
    return st.multiselect(
        label, case.unit_names, placeholder="Choose units", key=_units_key(case, key)
    )


def _units_key(case: Case, key: str) -> str:
    return f"{key}_units--{hash(case.unit_names)}"


# Renewable plants and batteries


def _bus_inputs(case: Case, key: str) -> EditArguments:
    if not case.lines:
        return {}
    return {"bus": _select("At bus", list(case.bus_names), f"{key}_bus")}


def _plant_inputs(fuel: str, case: Case, key: str) -> EditArguments:
    capacity_factor = np.mean(fit_to_horizon(DAILY_PROFILES[fuel], case.hours))
    st.caption(
        "The plant gets a synthetic daily profile, which you can drag once it is added. Hour 1 "
        f"begins at midnight. On average, {capacity_factor:.0%} of its capacity is available."
    )
    return _bus_inputs(case, key)


def _battery_inputs(case: Case, key: str) -> EditArguments:
    with st.container(horizontal=True):
        duration = st.number_input(
            "Duration (h)",
            min_value=0.25,
            max_value=float(MAX_HOURS),
            value=BATTERY_HOURS,
            step=1.0,
            format="%g",
            key=f"{key}_hours",
            persist_state="session",
        )
        efficiency_percent = st.number_input(
            "Round-trip efficiency (%)",
            min_value=1.0,
            max_value=100.0,
            value=100 * ROUND_TRIP,
            step=5.0,
            format="%g",
            key=f"{key}_efficiency",
            persist_state="session",
        )
    st.caption("The battery starts and ends half charged, and provides no reserve.")
    return {"hours": duration, "round_trip": efficiency_percent / 100, **_bus_inputs(case, key)}


# Fuel cost


def _fuel_inputs(case: Case, key: str) -> EditArguments | None:
    known_fuels = fuels(case)
    if known_fuels:
        choices = [*known_fuels, ""]
        fuel = _select("Fuel", choices, key, format_func=lambda name: name or "Another fuel…")
    else:
        st.caption("No unit has a fuel label yet. Name the fuel, and choose its units.")
        fuel = ""

    units_to_label: list[str] = []
    if not fuel:
        fuel = st.text_input(
            "Name of the fuel", value="gas", max_chars=_MAX_FUEL_NAME, key=f"{key}_name"
        ).strip()
        units_to_label = _select_units("Units that burn it", case, key)

    affected = [
        unit.name for unit in case.units if unit.fuel == fuel or unit.name in units_to_label
    ]
    affected += [
        plant.name for plant in case.renewables if plant.fuel == fuel and plant.cost_linear
    ]
    if not fuel or not affected:
        return None
    elements.text(
        f"The running cost of {listing(affected, 6)} is scaled. Start-up costs do not change.",
        "caption",
    )
    return {"fuel": fuel, "units": units_to_label}


# Carbon price


def _co2_rate_inputs(case: Case, key: str) -> EditArguments | None:
    """CO2 rates are data of the case, so they are entered into it and are not arguments."""
    elements.text(_co2_rates_text(case), "caption")
    has_rate = [bool(unit.co2_rate) for unit in case.units]
    if st.session_state.pop(f"{key}_clear", False):
        st.session_state[_units_key(case, key)] = []
    with st.expander("Change the rates") if all(has_rate) else st.container():
        _select_units("Units", case, key)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.number_input(
                "CO2 (t/MWh)",
                min_value=0.0,
                max_value=_MAX_CO2_RATE,
                value=None,
                step=0.05,
                format="%g",
                key=f"{key}_rate",
                width=150,
            )
            buttons.submit("Set the rate", partial(_set_co2_rate, case, key), key=f"{key}_set")
    return {} if any(has_rate) else None


def _co2_rates_text(case: Case) -> str:
    units_by_rate = defaultdict(list)
    for unit in case.units:
        units_by_rate[unit.co2_rate].append(unit.name)
    without_rate = units_by_rate.pop(0.0, [])
    if not units_by_rate:
        return "No unit has a CO2 rate yet. Choose a group of units and set their rate."

    if len(units_by_rate) > _MAX_RATES_LISTED:
        text = f"The rates range from {min(units_by_rate):.3g} to {max(units_by_rate):.3g} t/MWh."
    else:
        text = " ".join(
            f"{rate:.3g} t/MWh: {listing(names, 4)}." for rate, names in units_by_rate.items()
        )
    if without_rate:
        text += f" No rate, and so no carbon cost: {listing(without_rate, 4)}."
    return text


def _set_co2_rate(case: Case, key: str) -> None:
    names, rate = st.session_state[_units_key(case, key)], st.session_state[f"{key}_rate"]
    if not names or rate is None:
        st.toast("Choose the units, and type their rate.")
        return
    rates = dict.fromkeys(names, rate)
    state.edit(lambda current: whatif.set_carbon_price(current, current.carbon_price, rates=rates))
    st.session_state[f"{key}_clear"] = True  # a widget cannot be set once it is drawn


# The network


def _line_inputs(case: Case, key: str) -> EditArguments:
    congested_hours = _congested_hours(case)
    labels = {
        line.name: f"{line.name}: bus {line.from_bus} to bus {line.to_bus}" for line in case.lines
    }
    most_congested_first = sorted(labels, key=lambda name: -len(congested_hours.get(name, ())))
    name = _select("Line", most_congested_first, key, format_func=labels.__getitem__)

    limit = sizes.line_limit(case, name)
    text = "It has no flow limit" if limit is None else f"Its flow limit is {mw(limit)}"
    if congested_hours.get(name):
        text += f", and it is congested in {hours_text(congested_hours[name])}"
    st.caption(f"{text}. The lines that are congested most often are listed first.")
    return {"line": name}


def _congested_hours(case: Case) -> dict[str, list[int]]:
    """The hours in which each line is at its limit; empty if the solve would hold up the page."""
    job = state.solver().solve(case, method_choice.provisional_options())
    flows = job.value().flows if job.wait(solving.PATIENCE) else None
    if flows is None:
        return {}
    return {
        line.name: list(hours_of(flow >= _CONGESTED_LOADING * line.limit))
        for line, flow in zip(case.lines, abs(flows.to_numpy()), strict=True)
        if line.limit is not None
    }


def _moved_load_inputs(case: Case, key: str) -> EditArguments:
    lowest_load = dict(zip(case.bus_names, sizes.bus_loads(case).min(axis=1), strict=True))
    sources = [bus for bus in case.bus_names if lowest_load[bus] > 0]
    sources.sort(key=lambda bus: -lowest_load[bus])
    with st.container(horizontal=True):
        from_bus = _select(
            "From bus", [*sources, ""], f"{key}_from", format_func=lambda bus: bus or "All others"
        )
        to_bus = _select("To bus", [bus for bus in case.bus_names if bus != from_bus], f"{key}_to")
    arguments = {"to_bus": to_bus, "from_bus": from_bus or None}
    movable = sizes.movable_load(case, **arguments)
    elements.text(f"Up to {mw(movable)} can be moved in every hour.", "caption")
    return arguments


_INPUTS: dict[str, Callable[[Case, str], EditArguments | None]] = {
    "solar": partial(_plant_inputs, "solar"),
    "wind": partial(_plant_inputs, "wind"),
    "battery": _battery_inputs,
    "fuel_cost": _fuel_inputs,
    "carbon_price": _co2_rate_inputs,
    "line_limit": _line_inputs,
    "moved_load": _moved_load_inputs,
}
