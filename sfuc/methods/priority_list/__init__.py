"""The priority list: rank the units once, stack them hour by hour, and mend the minimum times."""

from sfuc.case import Case
from sfuc.engine.control import Control
from sfuc.engine.fleet import fleet_of
from sfuc.methods.priority_list.guide import STEPS
from sfuc.methods.priority_list.minimum_times import minimum_times
from sfuc.methods.priority_list.stacking import stacking
from sfuc.methods.settings import Settings
from sfuc.records import Blocks, Stage

__all__ = ["STEPS", "draft"]


def draft(case: Case, blocks: Blocks, settings: Settings, control: Control) -> list[Stage]:
    """The stacks, and their repairs."""
    fleet = fleet_of(case)
    control.report("Order and stack")
    stacked = stacking(fleet, blocks, fleet.timing.must_on)
    return [stacked, minimum_times(fleet, stacked)]
