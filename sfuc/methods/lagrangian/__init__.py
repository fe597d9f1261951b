"""Lagrangian relaxation, after Wood and Wollenberg, *Power Generation, Operation, and Control*.

The power balance and the reserve constraint are the only links between the units. Replacing them
by prices (Lagrange multipliers) lets each unit be scheduled by itself. Ramp limits are ignored.

    dual_function.py   each unit's best schedule at given prices, and the resulting lower bound
    subgradient.py     the iterations that adjust the prices, and the repair of a commitment
    guide.py           the text that the dashboard shows for each step
"""

from sfuc.case import Case
from sfuc.components.system import fleet_of
from sfuc.methods.lagrangian.guide import STEPS
from sfuc.methods.lagrangian.subgradient import price_iterations, repair_by_priority_list
from sfuc.methods.settings import Settings
from sfuc.records import Blocks, Stage
from sfuc.runtime.control import Control

__all__ = ["STEPS", "commit"]


def commit(case: Case, blocks: Blocks, settings: Settings, control: Control) -> list[Stage]:
    """Commit units by Lagrangian relaxation.

    Args:
        case: Thermal units on one bus.
        blocks: Their linearised costs, for the dispatch of each commitment.
        settings: ``step_rule``, ``iterations`` and ``gap`` control the subgradient method.
        control: The time limit. It also receives progress reports.

    Returns:
        The stage ``price_iterations``, followed by ``top_up`` and ``minimum_times`` if they
        change its commitment.
    """
    fleet = fleet_of(case)
    stages: list[Stage] = [price_iterations(fleet, blocks, settings, control)]
    for repair in repair_by_priority_list(fleet, blocks, stages[0].commitment):
        if (repair.commitment != stages[-1].commitment).any():
            stages.append(repair)
    return stages
