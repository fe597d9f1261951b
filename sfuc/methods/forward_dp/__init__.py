"""Forward dynamic programming (DP), after Wood and Wollenberg's *Power Generation, Operation, and
Control*.

A state is a set of running units. The method finds the cheapest path through the states, hour by
hour. It ignores ramp limits.

    states.py    which states are tried, and how many there may be
    trellis.py   the forward recursion, and the trace back
    guide.py     the text that the dashboard shows
"""

from sfuc.case import Case
from sfuc.components.system import fleet_of
from sfuc.methods.forward_dp.guide import STEPS
from sfuc.methods.forward_dp.states import refusal, tries_all_states
from sfuc.methods.forward_dp.trellis import build_trellis
from sfuc.methods.settings import Settings
from sfuc.records import Blocks, Stage
from sfuc.runtime.control import Control

__all__ = ["STEPS", "commit", "refusal"]


def commit(case: Case, blocks: Blocks, settings: Settings, control: Control) -> list[Stage]:
    """Commit units by forward DP.

    Args:
        case: Thermal units on one bus.
        blocks: Their linearised costs, for the dispatch of each state.
        settings: ``states`` says which states are tried, and ``paths`` how many are kept.
        control: The time limit. It also receives progress reports.

    Returns:
        The one stage ``trellis``.
    """
    every_state = tries_all_states(case, settings)
    return [build_trellis(fleet_of(case), blocks, settings.paths, control, every_state=every_state)]
