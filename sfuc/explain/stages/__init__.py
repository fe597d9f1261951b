"""Each kind of stage in words. A new kind needs a ``Teller``, and a line in ``TELLERS``."""

from typing import Any

from sfuc import records
from sfuc.explain.stages import completion, lagrangian, network, priority_list, sf, trellis
from sfuc.explain.stages.base import Teller
from sfuc.records import Stage, textbook
from sfuc.result import Result

TELLERS: dict[type[Stage], type[Teller[Any]]] = {
    records.HourBased: sf.HourBasedTeller,
    records.FeasibilityCheck: sf.CheckTeller,
    records.UnitBased: sf.UnitBasedTeller,
    records.ReserveBased: sf.ReserveBasedTeller,
    records.Recovery: completion.RecoveryTeller,
    records.Dispatch: completion.DispatchTeller,
    records.Network: network.NetworkTeller,
    records.Improvement: completion.ImprovementTeller,
    textbook.Stacking: priority_list.StackingTeller,
    textbook.MinimumTimes: priority_list.MinimumTimesTeller,
    textbook.Trellis: trellis.TrellisTeller,
    textbook.PriceIterations: lagrangian.IterationsTeller,
}


def teller_class(stage: Stage) -> type[Teller[Any]]:
    """The one for this kind of stage. Without one, only the cells that changed are told."""
    return next((TELLERS[kind] for kind in type(stage).__mro__ if kind in TELLERS), Teller)


def teller(result: Result, stage: Stage) -> Teller[Any]:
    """The words for one of the result's stages."""
    return teller_class(stage)(result, stage)
