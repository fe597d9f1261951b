"""Thermal unit commitment by the Straightforward (SF) method."""

from sfuc.case import Case, CaseError, Pin, Unit
from sfuc.checker import check
from sfuc.dispatching import dispatch
from sfuc.io import load_case, save_case
from sfuc.recovery import recover
from sfuc.result import Result
from sfuc.sf.feasibility_check import feasibility_check
from sfuc.sf.hour_based import hour_based
from sfuc.sf.linearise import linearise
from sfuc.sf.reserve_based import reserve_based
from sfuc.sf.unit_based import unit_based
from sfuc.solver import solve

__all__ = [
    "Case",
    "CaseError",
    "Pin",
    "Result",
    "Unit",
    "check",
    "dispatch",
    "feasibility_check",
    "hour_based",
    "linearise",
    "load_case",
    "recover",
    "reserve_based",
    "save_case",
    "solve",
    "unit_based",
]
