"""A case: its units, load and pins, the table of their fields, and validation."""

from sfuc.case.faults import CaseError, Fault
from sfuc.case.model import Case
from sfuc.case.rows import Pin, Unit
from sfuc.case.tables import Tables, from_tables, to_tables

__all__ = ["Case", "CaseError", "Fault", "Pin", "Tables", "Unit", "from_tables", "to_tables"]
