"""Lagrangian relaxation: prices take the place of the rules that tie the units together."""

from sfuc.case import Case
from sfuc.components.system import fleet_of
from sfuc.methods.lagrangian.guide import STEPS
from sfuc.methods.lagrangian.iterations import price_iterations, topped_up
from sfuc.methods.settings import Settings
from sfuc.records import Blocks, Stage
from sfuc.runtime.control import Control

__all__ = ["STEPS", "draft"]


def commit(case: Case, blocks: Blocks, settings: Settings, control: Control) -> list[Stage]:
    """The iterations, and whatever the best one's answers still need."""
    fleet = fleet_of(case)
    stages: list[Stage] = [price_iterations(fleet, blocks, settings, control)]
    for stage in topped_up(fleet, blocks, stages[0].commitment):
        if (stage.commitment != stages[-1].commitment).any():
            stages.append(stage)
    return stages
