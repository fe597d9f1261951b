"""Thermal unit commitment by the Straightforward (SF) method."""

from sfuc.case import Bus, Case, CaseError, Line, Pin, RenewablePlant, StorageUnit, Unit
from sfuc.checker import check
from sfuc.components.linearise import linearise
from sfuc.formats.pypsa_saving import save_pypsa
from sfuc.formats.saving import save_case
from sfuc.importer import load_case
from sfuc.markets import settle
from sfuc.methods.sf.feasibility_check import feasibility_check
from sfuc.methods.sf.hour_based import hour_based
from sfuc.methods.sf.reserve_based import reserve_based
from sfuc.methods.sf.unit_based import unit_based
from sfuc.optimization.dispatch import dispatch
from sfuc.result import Result
from sfuc.shared_steps.recovery import recover
from sfuc.solver import solve

# Their names in release 0.2.0.
Plant = RenewablePlant
Store = StorageUnit

__all__ = [
    "Bus",
    "Case",
    "CaseError",
    "Line",
    "Pin",
    "Plant",
    "RenewablePlant",
    "Result",
    "StorageUnit",
    "Store",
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
    "save_pypsa",
    "settle",
    "solve",
    "unit_based",
]
