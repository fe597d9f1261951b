"""The priority list method, after Wood and Wollenberg, *Power Generation, Operation, and Control*.

    stacking.py        ranks the units by full-load average cost, and commits them in that order
    minimum_times.py   adds hours until minimum up and down times are met
    guide.py           the text that the dashboard shows for each step

Start-up costs and ramp limits play no part.
"""

from sfuc.case import Case
from sfuc.components.system import fleet_of
from sfuc.methods.priority_list.guide import STEPS
from sfuc.methods.priority_list.minimum_times import repair_minimum_times
from sfuc.methods.priority_list.stacking import commit_in_priority_order
from sfuc.methods.settings import Settings
from sfuc.records import Blocks, Stage
from sfuc.runtime.control import Control

__all__ = ["STEPS", "commit"]


def commit(case: Case, blocks: Blocks, settings: Settings, control: Control) -> list[Stage]:
    """Commit units by the priority list, and repair their minimum up and down times.

    Args:
        case: Thermal units on one bus.
        blocks: Their linearised costs, for the dispatch of each stage.
        settings: Not used by this method.
        control: Receives a progress report.

    Returns:
        The stages ``stacking`` and ``minimum_times``.
    """
    fleet = fleet_of(case)
    control.report("Priority list")
    stacked = commit_in_priority_order(fleet, blocks, fleet.timing.must_on)
    return [stacked, repair_minimum_times(fleet, stacked)]
