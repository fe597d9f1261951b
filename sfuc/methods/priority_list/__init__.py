"""The priority list: rank the units once, stack them hour by hour, and mend the minimum times."""

from sfuc.case import Case
from sfuc.components.system import fleet_of
from sfuc.methods.priority_list.guide import STEPS
from sfuc.methods.priority_list.minimum_times import minimum_times
from sfuc.methods.priority_list.stacking import stacking
from sfuc.methods.settings import Settings
from sfuc.records import Blocks, Stage
from sfuc.runtime.control import Control

__all__ = ["STEPS", "draft"]


def commit(case: Case, blocks: Blocks, settings: Settings, control: Control) -> list[Stage]:
    """The stacks, and their repairs."""
    fleet = fleet_of(case)
    control.report("Order and stack")
    stacked = stacking(fleet, blocks, fleet.timing.must_on)
    return [stacked, minimum_times(fleet, stacked)]
