"""Forward dynamic programming: the cheapest path through each hour's sets of running units."""

from sfuc.case import Case
from sfuc.components.system import fleet_of
from sfuc.methods.forward_dp.guide import STEPS
from sfuc.methods.forward_dp.states import refusal, tries_all
from sfuc.methods.forward_dp.trellis import trellis
from sfuc.methods.settings import Settings
from sfuc.records import Blocks, Stage
from sfuc.runtime.control import Control

__all__ = ["STEPS", "draft", "refusal"]


def commit(case: Case, blocks: Blocks, settings: Settings, control: Control) -> list[Stage]:
    """The trellis, with the path that is traced back through it."""
    every_state = tries_all(case, settings)
    return [trellis(fleet_of(case), blocks, settings.paths, control, every_state=every_state)]
