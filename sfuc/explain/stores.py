"""Why a store charges, discharges or rests in an hour, by the prices at which it trades."""

import numpy as np

from sfuc.case import StorageUnit
from sfuc.checker import TOLERANCE_MW
from sfuc.common.arrays import Bools, Floats, hours_of
from sfuc.common.phrases import CENT, hours_text, money, mw
from sfuc.explain.words import per_mwh, sentences


class Trader:
    """One store's hours, at the prices of its bus. Hours ``k`` count from 0."""

    def __init__(
        self, store: StorageUnit, charge: Floats, discharge: Floats, energy: Floats, price: Floats
    ) -> None:
        self.store, self.charge, self.discharge = store, charge, discharge
        self.energy, self.price = energy, price
        self.buys, self.sells = charge > TOLERANCE_MW, discharge > TOLERANCE_MW
        self.full = energy >= store.energy_max - TOLERANCE_MW
        self.empty = energy <= store.energy_min + TOLERANCE_MW
        self.kept = store.charge_efficiency * store.discharge_efficiency

    def doing(self, k: int) -> str:
        """``charges 40 MW``, or ``rests``."""
        taken = [f"charges {mw(self.charge[k])}"] * bool(self.buys[k])
        given = [f"discharges {mw(self.discharge[k])}"] * bool(self.sells[k])
        return " and ".join(taken + given) or "rests"

    def reason(self, k: int) -> str:
        """The prices that make the hour worth it, and the limit that it meets."""
        if self.buys[k] and self.sells[k]:
            lost = self.charge[k] - self.discharge[k] - np.diff(self._levels)[k]
            return (
                f"It shares the hour between both, and so loses {mw(lost)}h on purpose: energy is "
                f"left over, and its price is {per_mwh(self.price[k])}. {self._held(k)}"
            )
        if self.buys[k]:
            return sentences(self._buying(k), self._at_limit(k), self._held(k))
        if self.sells[k]:
            return sentences(self._selling(k), self._at_limit(k), self._held(k))
        price = f"The price is {per_mwh(self.price[k])}."
        return sentences(price, self._not_buying(k), self._not_selling(k))

    @property
    def _levels(self) -> Floats:
        return np.r_[self.store.initial_state_of_charge, self.energy]

    def least_sale(self, k: int) -> float:
        """The price at which selling just repays a purchase in this hour."""
        return float(self.price[k] / self.kept + self.store.cost_linear)

    def _most_purchase(self, k: int) -> float:
        return float((self.price[k] - self.store.cost_linear) * self.kept)

    @property
    def _round_trip(self) -> str:
        keeps = "loses nothing" if self.kept == 1 else f"keeps {100 * self.kept:.4g}% of the energy"
        wear = self.store.cost_linear
        return f"A round trip {keeps}" + f" and costs {per_mwh(wear)}" * bool(wear)

    def _nearest(self, k: int, way: int, wanted: Bools, other: Bools) -> str:
        """The next (1) or last (-1) ``wanted`` hours with their prices, until the store turns."""
        found: list[int] = []
        for m in range(k + way, len(wanted) if way > 0 else -1, way):
            if wanted[m]:
                found.append(m)
            elif found and other[m]:
                break
        if not found:
            return ""
        low, high = self.price[found].min(), self.price[found].max()
        prices = f"{money(low)} to " * bool(money(low) != money(high)) + per_mwh(high)
        return f"{hours_text(m + 1 for m in found)}, at {prices}"

    def _buying(self, k: int) -> str:
        lead = f"It buys at {per_mwh(self.price[k])}"
        pays = f"{self._round_trip}, so this pays if it sells at {per_mwh(self.least_sale(k))}"
        if sales := self._nearest(k, 1, self.sells, self.buys):
            return f"{lead}, and next sells in {sales}. {pays} or more."
        if self.energy[-1] > self.store.final_state_of_charge + TOLERANCE_MW:
            return f"{lead}, and keeps the energy to the end."
        owed = f"{lead}, since it must end with {mw(self.store.final_state_of_charge)}h."
        if sales := self._nearest(k, -1, self.sells, self.buys):
            return f"{owed} It last sold in {sales}. {pays} or more."
        return f"{owed} It began with {mw(self.store.initial_state_of_charge)}h."

    def _selling(self, k: int) -> str:
        lead = f"It sells at {per_mwh(self.price[k])}"
        most = per_mwh(self._most_purchase(k))
        pays = f"{self._round_trip}, so this pays if it buys at {most} or less."
        if bought := self._nearest(k, -1, self.buys, self.sells):
            return f"{lead}, and last bought in {bought}. {pays}"
        lead += ", from what it held before hour 1"
        if bought := self._nearest(k, 1, self.buys, self.sells):
            return f"{lead}, and buys again in {bought}. {pays}"
        return f"{lead}. It has to keep only {mw(self.store.final_state_of_charge)}h at the end."

    def _at_limit(self, k: int) -> str:
        room = self.store.max_charge - self.charge[k], self.store.p_max - self.discharge[k]
        way = "charge" if self.buys[k] else "discharge"
        return f"It can {way} no faster." if room[int(self.sells[k])] <= TOLERANCE_MW else ""

    def _held(self, k: int) -> str:
        if self.full[k] or self.empty[k]:
            return f"It is then {self._end(k)}."
        return f"It then holds {mw(self.energy[k])}h of {mw(self.store.energy_max)}h."

    def _end(self, k: int) -> str:
        if self.full[k]:
            return f"full, with {mw(self.store.energy_max)}h"
        least = self.store.energy_min
        return f"at its minimum of {mw(least)}h" if least else "empty"

    def _next_is(self, k: int, wanted: Bools) -> bool:
        later = np.flatnonzero((self.buys | self.sells)[k:])
        return bool(later.size and wanted[k + later[0]])

    def _not_buying(self, k: int) -> str:
        if self.full[k]:
            return f"It cannot buy: it is {self._end(k)}."
        if not self.store.max_charge:
            return "It cannot charge at all."
        if self._next_is(k, self.buys):
            return f"It waits to buy in {self._nearest(k, 1, self.buys, self.sells)}."
        least = self.least_sale(k)
        lead = f"Buying would pay if it could sell above {per_mwh(least)}"
        return self._no_partner(lead, k, self.price > least + CENT, "sell")

    def _not_selling(self, k: int) -> str:
        if self.empty[k]:
            return f"It cannot sell: it is {self._end(k)}."
        if not self.store.p_max:
            return "It cannot discharge at all."
        if self._next_is(k, self.sells):
            return f"It keeps its energy for {self._nearest(k, 1, self.sells, self.buys)}."
        most = self._most_purchase(k)
        lead = f"Selling would pay if it could buy the energy below {per_mwh(most)}"
        return self._no_partner(lead, k, self.price < most - CENT, "buy")

    def _no_partner(self, lead: str, k: int, better: Bools, verb: str) -> str:
        better[k] = False
        if not better.any():
            return f"{lead}, but no other hour offers that."
        return (
            f"{lead}, as in {hours_text(hours_of(better))}, but its limits of power and energy "
            f"let it {verb} no more there."
        )
