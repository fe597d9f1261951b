# ALIAS titles -> table_names (table_named) and name_matching (Names -> NameMatcher)
from sfuc.importer.cells.name_matching import NameMatcher as Names
from sfuc.importer.cells.table_names import table_named

__all__ = ["Names", "table_named"]
