"""The list of edits against a baseline, and where the money went."""

import random
from dataclasses import replace

import pytest

import sfuc
from sfuc import whatif
from sfuc.explain.cost_changes import cost_changes
from sfuc.whatif import ReserveRule
from sfuc.workspace import editing
from sfuc.workspace.changes import edits
from sfuc.workspace.draft import sample_draft
from tests.support.homework import CASE

TEN = sample_draft("ten_unit")


def case_edit(change):
    return lambda draft: draft.with_case(change(draft.case_as_entered))


def scaled(**how):
    return lambda d: d.with_case(whatif.scale_load(d.case_as_entered, **how, reserve=d.reserve))


EDITS = {
    "Demand in hour 5: 1,000 → 1,070 MW": scaled(add=70, hours=[5]),
    "Demand in hours 9 to 11: -5%": scaled(factor=0.95, hours=[9, 10, 11]),
    "Demand in hours 14 to 15: +20 MW": scaled(add=20, hours=[14, 15]),
    "Reserve: 10% of demand → 5% of demand": lambda d: d.with_reserve(ReserveRule("percent", 5)),
    "Reserve in hour 2: 75 → 0 MW": lambda d: editing.set_cells(d, "load", {1: {"reserve": 0}}),
    "U3: P max (MW) 130 → 150": lambda d: editing.set_cells(d, "units", {2: {"p_max": 150}}),
    "U4: Name U4 → Gas": lambda d: editing.set_cells(d, "units", {3: {"name": "Gas"}}),
    "U9: removed": lambda d: editing.delete_rows(d, "units", [8]),
    "U11: added": lambda d: editing.add_row(d, "units"),
    "U5: forced off in hours 1 to 2": case_edit(
        lambda c: whatif.pin_unit(c, "U5", [1, 2], on=False)
    ),
    "Horizon: 24 → 20 hours": case_edit(lambda c: whatif.set_horizon(c, 20)),
    "Horizon: 24 → 30 hours": case_edit(lambda c: whatif.set_horizon(c, 30)),
    "Minimum up times: switched off": lambda d: replace(d, rules_off=("min_up",)),
}


@pytest.mark.parametrize("text", EDITS)
def test_each_edit_is_named_and_can_be_reverted(text):
    (edit,) = edits(TEN, EDITS[text](TEN))
    assert edit.text == text and edit.reverted().same_as(TEN)


@pytest.mark.parametrize("seed", range(30))
def test_any_edits_reverted_in_any_order_lead_to_the_baseline(seed):
    rng, draft = random.Random(seed), TEN
    for change in rng.sample(list(EDITS.values()), 5):
        draft = change(draft)
    for _ in range(40):
        if listed := edits(TEN, draft):
            draft = rng.choice(listed).reverted()
    assert draft.case == TEN.case and edits(TEN, draft) == []


def test_a_remedy_is_listed_and_goes_without_the_edit_that_called_for_it():
    dragged = scaled(add=100, hours=[12])(TEN)
    repaired = whatif.apply_remedy(dragged.case, sfuc.solve(dragged.case).diagnosis.remedy)
    demand, reserve = edits(TEN, dragged.with_case(repaired))
    assert demand.text == "Demand in hour 12: 1,500 → 1,600 MW"
    assert reserve.text == "Reserve in hour 12: 150 → 62 MW"  # the fleet has 1,662 MW
    assert reserve.reverted().same_as(dragged)


def test_the_money_is_traced_to_units_and_starts():
    before, after = sfuc.solve(CASE, "milp"), whatif.scale_load(CASE, add=100, hours=[1])
    # U2 now runs at its minimum in hour 1, and U3 makes its 170 MW as before.
    ((text, amount),) = cost_changes(before, sfuc.solve(after, "milp"))
    assert text == "U2 produces 100 MWh more, runs 1 h longer and starts in hour 1, not hour 2"
    assert amount == pytest.approx(300 + 8 * 100 + 0.0025 * 100**2)


@pytest.mark.parametrize("text", EDITS)
def test_the_shares_add_up_to_the_change(text):
    before = sfuc.solve(whatif.scale_load(TEN.case, 0.9))
    after = sfuc.solve(whatif.scale_load(EDITS[text](TEN).case, 0.92))
    total = sum(amount for _, amount in cost_changes(before, after))
    assert total == pytest.approx(after.total_cost - before.total_cost, abs=0.05)
