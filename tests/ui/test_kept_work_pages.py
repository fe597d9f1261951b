"""What the pages say of scenarios, sweeps, lessons and the reserve rule, without a browser."""

from sfuc.common.phrases import money
from sfuc.workspace import Workspace, editing
from sfuc.workspace.draft import sample_draft
from tests.support.pages import patient, run, words  # noqa: F401

TEN, FOUR = sample_draft("ten_unit"), sample_draft("four_unit")


def press(page, label):
    next(button for button in page.button if button.label == label).click()
    assert not page.run().exception
    return page


def test_the_page_goes_on_saying_that_a_remedy_ended_the_reserve_rule():
    workspace = Workspace(heuristic_only=True)
    workspace.edit(editing.set_cells(TEN, "load", {11: {"demand": 1600}}))
    page = press(run("what_if", workspace), "Apply the remedy")
    assert "fixed in MW for each hour, and no longer 10% of demand" in words(page)
    workspace.edit(editing.set_cells(workspace.draft, "load", {0: {"demand": 800}}))
    assert "Reserve no longer 10% of demand" in words(run("edit", workspace))


def test_reset_on_a_lesson_resets_that_lesson_and_not_the_users_case():
    workspace = Workspace()
    workspace.edit(editing.set_cells(TEN, "load", {0: {"demand": 800}}))
    page = run("lessons", workspace)
    assert page.button("bar_reset").disabled and page.button("bar_undo").disabled
    press(page.radio[0].set_value(1).run(), "Show the answer")
    assert not page.radio
    assert press(page, "Reset").radio[0].value is None
    assert "You predicted" in words(press(page, "Undo"))
    assert workspace.draft.case.demand[0] == 800


def test_each_scenario_is_compared_with_its_own_baseline():
    workspace = Workspace(heuristic_only=True)
    for draft in (TEN, FOUR):
        workspace.open(draft)
        workspace.keep_scenario(f"same as {draft.sample}")
    table = run("what_if", workspace, what_if_tab="Scenarios").dataframe[0].value
    assert table["Compared with"].tolist() == ["", "Baseline 1", "", "Baseline 2"]
    assert [money(change) for change in table["Change"][1::2]] == ["$0.00", "$0.00"]


def test_a_sweep_outlasts_the_next_one_and_a_change_of_method_or_case():
    workspace = Workspace(heuristic_only=True)
    workspace.open(FOUR)
    for quantity in ("load", "reserve"):
        press(
            run("what_if", workspace, what_if_tab="Sweep", sweep_quantity=quantity), "Run the sweep"
        )
        if running := workspace.sweeps[-1].run:
            running.job.value()
    workspace.heuristic_only = False
    workspace.open(TEN)
    page = run("what_if", workspace, what_if_tab="Sweep")
    (menu,) = (box for box in page.selectbox if box.label == "Sweep to show")
    assert menu.options == [
        f"2. Reserve, 0 to 20% · {FOUR.name} · SF",
        f"1. Load level, 80 to 120% · {FOUR.name} · SF",
    ]
    assert any("has changed since" in caption.value for caption in page.caption)
