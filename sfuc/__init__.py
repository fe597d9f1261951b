"""Thermal unit commitment by the Straightforward (SF) method."""

from sfuc.case import Case, CaseError, Pin, Unit
from sfuc.checker import check
from sfuc.io import load_case
from sfuc.result import Result

__all__ = ["Case", "CaseError", "Pin", "Result", "Unit", "check", "load_case"]
