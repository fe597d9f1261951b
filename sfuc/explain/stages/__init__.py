"""One explainer for each kind of stage, which turns the stage's records into sentences.

To explain a new kind of stage, subclass ``StageExplainer`` and add it to ``EXPLAINERS``.
"""

from typing import Any

from sfuc import records
from sfuc.explain.stages.base import StageExplainer
from sfuc.explain.stages.dispatch import DispatchExplainer
from sfuc.explain.stages.feasibility_check import FeasibilityCheckExplainer
from sfuc.explain.stages.hour_based import HourBasedExplainer
from sfuc.explain.stages.improvement import ImprovementExplainer
from sfuc.explain.stages.lagrangian import LagrangianExplainer
from sfuc.explain.stages.network import NetworkExplainer
from sfuc.explain.stages.priority_list import MinimumTimesExplainer, PriorityListExplainer
from sfuc.explain.stages.recovery import RecoveryExplainer
from sfuc.explain.stages.reserve_based import ReserveBasedExplainer
from sfuc.explain.stages.trellis import TrellisExplainer
from sfuc.explain.stages.unit_based import UnitBasedExplainer
from sfuc.records import Stage, textbook
from sfuc.result import Result

EXPLAINERS: dict[type[Stage], type[StageExplainer[Any]]] = {
    records.HourBased: HourBasedExplainer,
    records.FeasibilityCheck: FeasibilityCheckExplainer,
    records.UnitBased: UnitBasedExplainer,
    records.ReserveBased: ReserveBasedExplainer,
    records.Recovery: RecoveryExplainer,
    records.Dispatch: DispatchExplainer,
    records.Network: NetworkExplainer,
    records.Improvement: ImprovementExplainer,
    textbook.Stacking: PriorityListExplainer,
    textbook.MinimumTimes: MinimumTimesExplainer,
    textbook.Trellis: TrellisExplainer,
    textbook.PriceIterations: LagrangianExplainer,
}


def explainer_class(stage: Stage) -> type[StageExplainer[Any]]:
    """The explainer for this kind of ``stage``, or else the base class, which reports switches."""
    for kind in type(stage).__mro__:
        if kind in EXPLAINERS:
            return EXPLAINERS[kind]
    return StageExplainer


def explainer_for(result: Result, stage: Stage) -> StageExplainer[Any]:
    """An explainer of ``stage``, which is one of the stages of ``result``."""
    return explainer_class(stage)(result, stage)
