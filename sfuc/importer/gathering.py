# ALIAS sfuc.importer.gathering -> sfuc.importer.state (with_dependants: table_groups)
from sfuc.importer.state import ImportState, refuse_uncalculated
from sfuc.importer.table_groups import with_dependants

Gathering = ImportState
__all__ = ["Gathering", "refuse_uncalculated", "with_dependants"]
