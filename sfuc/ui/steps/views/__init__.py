"""What each kind of stage shows beside its words. A new kind needs a line in ``VIEWS``."""

from typing import Any

from sfuc import records
from sfuc.records import Stage, textbook
from sfuc.ui.steps.views import completion, lagrangian, network, priority_list, sf, trellis
from sfuc.ui.steps.views.view import View

VIEWS: dict[type[Stage], View[Any]] = {
    records.HourBased: View(sf.hour_based, marks=sf.rounded_up),
    records.FeasibilityCheck: View(sf.feasibility_check, marks=sf.committable),
    records.UnitBased: View(sf.unit_based),
    records.ReserveBased: View(sf.reserve_based),
    records.Recovery: View(completion.recovery),
    records.Dispatch: View(completion.dispatch),
    records.Network: View(network.loading, below=network.diagram),
    records.Improvement: View(completion.improvement),
    textbook.Stacking: View(priority_list.stacking),
    textbook.MinimumTimes: View(priority_list.minimum_times),
    textbook.Trellis: View(trellis.states, above=trellis.paths, below=None),
    textbook.PriceIterations: View(lagrangian.costs, below=lagrangian.prices),
}


def view_of(stage: Stage) -> View[Any]:
    """The one for this kind of stage, or else one that adds nothing."""
    return next((VIEWS[kind] for kind in type(stage).__mro__ if kind in VIEWS), View())
