"""The paper's method: one file for each box of its flowchart, and the searches that they use."""

from sfuc.case import Case
from sfuc.methods.settings import Settings
from sfuc.methods.sf import feasibility_check, hour_based, reserve_based, unit_based
from sfuc.methods.sf.guide import STEPS
from sfuc.records import Blocks, Stage
from sfuc.runtime.control import Control

__all__ = ["STEPS", "draft"]


def commit(case: Case, blocks: Blocks, settings: Settings, control: Control) -> list[Stage]:
    """The paper's stages, up to the dispatch."""
    control.report("Hour-based subproblem")
    hourly = hour_based.hour_based(case, blocks, settings.charge, reading=settings.reading)
    control.report("Feasibility check")
    checked = feasibility_check.feasibility_check(case, hourly)
    control.report("Unit-based subproblem")
    mended = unit_based.unit_based(case, checked)
    control.report("Reserve-based subproblem")
    return [hourly, checked, mended, reserve_based.reserve_based(case, mended)]
