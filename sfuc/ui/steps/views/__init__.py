"""The figures and tables that are particular to each kind of stage.

To give a new kind of stage its own, write functions that take a ``Scene`` and add a ``View`` of
them to ``VIEWS``.
"""

from typing import Any

from sfuc import records
from sfuc.records import Stage, textbook
from sfuc.ui.steps.views import completion, lagrangian, network, priority_list, sf, trellis
from sfuc.ui.steps.views.view import View

VIEWS: dict[type[Stage], View[Any]] = {
    records.HourBased: View(details=sf.draw_hour_based, marks=sf.rounded_up_marks),
    records.FeasibilityCheck: View(details=sf.draw_feasibility_check, marks=sf.committable_marks),
    records.UnitBased: View(details=sf.draw_unit_based),
    records.ReserveBased: View(details=sf.draw_reserve_based),
    records.Recovery: View(details=completion.draw_recovery),
    records.Dispatch: View(details=completion.draw_dispatch),
    records.Network: View(details=network.draw_loading, below=network.draw_diagram),
    records.Improvement: View(details=completion.draw_improvement),
    textbook.Stacking: View(details=priority_list.draw_stacking),
    textbook.MinimumTimes: View(details=priority_list.draw_minimum_times),
    textbook.Trellis: View(details=trellis.draw_states, above=trellis.draw_paths, below=None),
    textbook.PriceIterations: View(details=lagrangian.draw_costs, below=lagrangian.draw_prices),
}


def view_of(stage: Stage) -> View[Any]:
    """The view for this kind of ``stage``, or else the default, which adds only Fig. 3."""
    for kind in type(stage).__mro__:
        if kind in VIEWS:
            return VIEWS[kind]
    return View()
