"""Why a storage unit charges, discharges or is idle in an hour.

The reasons are those of price arbitrage. Charging in one hour to discharge in another pays if

    discharge price >= charge price / round-trip efficiency + cost of each MWh discharged

at the prices of the unit's bus. Hours ``k`` count from 0 throughout.
"""

import numpy as np

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.arrays import Bools, hours_of
from sfuc.common.phrases import CENT, hours_text, listing, money, mw
from sfuc.components.network import bus_indices
from sfuc.explain.lines import congestion_price_text
from sfuc.explain.wording import mwh, per_mwh, price_range, sentences
from sfuc.records import Resources


def explain_storage(case: Case, resources: Resources, name: str, k: int) -> tuple[str, str]:
    """Explain hour ``k`` of the storage unit of that ``name``, as ``resources`` schedules it.

    Returns:
        What the storage unit does, as a clause, and why, in sentences.
    """
    explainer = StorageExplainer(case, resources, case.row_names("storage").index(name))
    congestion = congestion_price_text(case, resources, explainer.unit.bus, k)
    return f"{name} {explainer.action(k)}", sentences(explainer.reason(k), congestion)


def storage_limits_text(case: Case, resources: Resources, k: int, *, charging: bool) -> str:
    """Say which limits keep the storage units from doing more in an hour; empty if none does.

    Args:
        case: The whole case.
        resources: The schedule to explain.
        k: The hour, counted from 0.
        charging: Whether the question is why they charge no more, or why they discharge no more.
    """
    clauses = []
    for row, unit in enumerate(case.storage):
        own = StorageExplainer(case, resources, row)
        if charging:
            at_energy_limit, at_power_limit = own.full, own.at_charge_limit
            state, verb = "full", "charges"
        else:
            at_energy_limit, at_power_limit = own.empty, own.at_discharge_limit
            state, verb = "fully discharged", "discharges"
        if at_energy_limit[k]:
            clauses.append(f"{unit.name} is {state}")
        elif at_power_limit[k]:
            clauses.append(f"{unit.name} {verb} at its power limit")
        elif at_energy_limit[k:].any():
            hour = k + 1 + at_energy_limit[k:].argmax()
            clauses.append(f"{unit.name} will be {state} after hour {hour}")
    return f"As for storage, {listing(clauses, 3)}." if clauses else ""


class StorageExplainer:
    """Words the schedule of one storage unit, ``case.storage[row]``. Every array is (hours,)."""

    def __init__(self, case: Case, resources: Resources, row: int) -> None:
        self.unit = unit = case.storage[row]
        self.charge = resources.charge[row]  # MW
        self.discharge = resources.discharge[row]  # MW
        self.energy = resources.energy[row]  # state of charge in MWh, at the end of the hour
        self.price = resources.bus_prices[bus_indices(case, case.storage)[row]]  # $/MWh
        self.round_trip_efficiency = unit.charge_efficiency * unit.discharge_efficiency
        self.charging = self.charge > TOLERANCE_MW
        self.discharging = self.discharge > TOLERANCE_MW
        self.at_charge_limit = unit.max_charge - self.charge <= TOLERANCE_MW
        self.at_discharge_limit = unit.p_max - self.discharge <= TOLERANCE_MW
        self.full = self.energy >= unit.energy_max - TOLERANCE_MW
        self.empty = self.energy <= unit.energy_min + TOLERANCE_MW

    def action(self, k: int) -> str:
        """What it does in hour ``k``, such as ``charges 40 MW`` or ``is idle``."""
        actions = []
        if self.charging[k]:
            actions.append(f"charges {mw(self.charge[k])}")
        if self.discharging[k]:
            actions.append(f"discharges {mw(self.discharge[k])}")
        return " and ".join(actions) or "is idle"

    def reason(self, k: int) -> str:
        """The prices that justify what it does in hour ``k``, and any limit that it reaches."""
        if self.charging[k] and self.discharging[k]:
            return sentences(self._why_both(k), self._state_of_charge_text(k))
        if self.charging[k]:
            limit = "It is at its charging limit." if self.at_charge_limit[k] else ""
            return sentences(self._why_charging(k), limit, self._state_of_charge_text(k))
        if self.discharging[k]:
            limit = "It is at its discharging limit." if self.at_discharge_limit[k] else ""
            return sentences(self._why_discharging(k), limit, self._state_of_charge_text(k))
        return sentences(
            f"The price is {per_mwh(self.price[k])}.",
            self._why_not_charging(k),
            self._why_not_discharging(k),
        )

    def break_even_discharge_price(self, k: int) -> float:
        """The lowest price, in $/MWh, at which discharging repays charging in hour ``k``."""
        return float(self.price[k] / self.round_trip_efficiency + self.unit.cost_linear)

    def break_even_charge_price(self, k: int) -> float:
        """The highest price, in $/MWh, at which charging is repaid by discharging in hour ``k``."""
        return float((self.price[k] - self.unit.cost_linear) * self.round_trip_efficiency)

    def _why_both(self, k: int) -> str:
        energy_before = self.energy[k - 1] if k else self.unit.initial_state_of_charge
        lost = self.charge[k] - self.discharge[k] - (self.energy[k] - energy_before)
        return (
            "It charges for part of the hour and discharges for another part, and so loses "
            f"{mwh(lost)} on purpose: there is surplus energy, and the price is "
            f"{per_mwh(self.price[k])}."
        )

    def _why_charging(self, k: int) -> str:
        charges = f"It charges at {per_mwh(self.price[k])}"
        break_even = per_mwh(self.break_even_discharge_price(k))
        pays = f"{self._round_trip_text()}, so this pays if it discharges at {break_even} or more."
        next_discharge = self._nearest_hours(k, self.discharging, later=True)
        if next_discharge:
            return f"{charges}, and next discharges in {next_discharge}. {pays}"
        final = self.unit.final_state_of_charge
        if self.energy[-1] > final + TOLERANCE_MW:
            return f"{charges}, and keeps the energy to the end of the horizon."
        required = f"{charges}, because it must end the horizon with {mwh(final)}."
        last_discharge = self._nearest_hours(k, self.discharging, later=False)
        if last_discharge:
            return f"{required} It last discharged in {last_discharge}. {pays}"
        initial = mwh(self.unit.initial_state_of_charge)
        return f"{required} Its initial state of charge was {initial}."

    def _why_discharging(self, k: int) -> str:
        discharges = f"It discharges at {per_mwh(self.price[k])}"
        break_even = per_mwh(self.break_even_charge_price(k))
        pays = f"{self._round_trip_text()}, so this pays if it charges at {break_even} or less."
        last_charge = self._nearest_hours(k, self.charging, later=False)
        if last_charge:
            return f"{discharges}, and last charged in {last_charge}. {pays}"
        discharges += ", using energy stored before hour 1"
        next_charge = self._nearest_hours(k, self.charging, later=True)
        if next_charge:
            return f"{discharges}, and recharges in {next_charge}. {pays}"
        final = mwh(self.unit.final_state_of_charge)
        return f"{discharges}. Its final state of charge need only be {final}."

    def _why_not_charging(self, k: int) -> str:
        if self.full[k]:
            return f"It cannot charge, because it is {self._energy_limit_text(k)}."
        if not self.unit.max_charge:
            return "It cannot charge at all."
        if self._does_next(k, self.charging):
            return f"It waits to charge in {self._nearest_hours(k, self.charging, later=True)}."
        break_even = self.break_even_discharge_price(k)
        condition = f"Charging now would pay if it could discharge above {per_mwh(break_even)}"
        return _why_no_trade(condition, self.price > break_even + CENT, k, "discharge")

    def _why_not_discharging(self, k: int) -> str:
        if self.empty[k]:
            return f"It cannot discharge, because it is {self._energy_limit_text(k)}."
        if not self.unit.p_max:
            return "It cannot discharge at all."
        if self._does_next(k, self.discharging):
            return (
                f"It keeps its energy for {self._nearest_hours(k, self.discharging, later=True)}."
            )
        break_even = self.break_even_charge_price(k)
        condition = f"Discharging now would pay if it could charge below {per_mwh(break_even)}"
        return _why_no_trade(condition, self.price < break_even - CENT, k, "charge")

    def _round_trip_text(self) -> str:
        text = f"Its round-trip efficiency is {100 * self.round_trip_efficiency:.4g}%"
        if self.unit.cost_linear:
            text += f" and discharging costs {per_mwh(self.unit.cost_linear)}"
        return text

    def _state_of_charge_text(self, k: int) -> str:
        if self.full[k] or self.empty[k]:
            return f"It ends the hour {self._energy_limit_text(k)}."
        return f"Its state of charge is then {mwh(self.energy[k])} of {mwh(self.unit.energy_max)}."

    def _energy_limit_text(self, k: int) -> str:
        """``full`` or ``empty``, for an hour in which the state of charge is at a limit."""
        if self.full[k]:
            return f"full, with {mwh(self.unit.energy_max)}"
        if self.unit.energy_min:
            return f"at its minimum state of charge of {mwh(self.unit.energy_min)}"
        return "empty"

    def _does_next(self, k: int, active: Bools) -> bool:
        """Whether ``active`` is set in the first hour from ``k`` in which the unit is not idle."""
        not_idle = np.flatnonzero((self.charging | self.discharging)[k:])
        return bool(not_idle.size and active[k + not_idle[0]])

    def _nearest_hours(self, k: int, active: Bools, *, later: bool) -> str:
        """The nearest ``active`` hours after or before ``k``, with their prices; empty if none.

        ``active`` is ``charging`` or ``discharging``. The list ends where the unit does the other.
        """
        found: list[int] = []
        for other in range(k + 1, len(active)) if later else range(k - 1, -1, -1):
            if active[other]:
                found.append(other)
            elif found and (self.charging[other] or self.discharging[other]):
                break
        if not found:
            return ""
        low, high = self.price[found].min(), self.price[found].max()
        prices = per_mwh(high) if money(low) == money(high) else price_range(low, high)
        return f"{hours_text(other + 1 for other in found)}, at {prices}"


def _why_no_trade(condition: str, good_price: Bools, k: int, verb: str) -> str:
    """Follow the ``condition`` under which a trade would pay with why it is not made."""
    hours = [hour for hour in hours_of(good_price) if hour != k + 1]
    if not hours:
        return f"{condition}, but no other hour has such a price."
    return (
        f"{condition}, as in {hours_text(hours)}, but its power and energy limits do not let it "
        f"{verb} any more then."
    )
