"""A case: its tables, the table of their fields, and validation."""

from sfuc.case.faults import CaseError, Fault
from sfuc.case.model import Case
from sfuc.case.rows import Bus, Line, Pin, RenewablePlant, StorageUnit, Unit
from sfuc.case.tables import Tables, from_tables, to_tables

__all__ = [
    "Bus",
    "Case",
    "CaseError",
    "Fault",
    "Line",
    "Pin",
    "RenewablePlant",
    "StorageUnit",
    "Tables",
    "Unit",
    "from_tables",
    "to_tables",
]
