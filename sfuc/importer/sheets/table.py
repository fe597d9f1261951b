# ALIAS table -> raw_table (Table -> RawTable, Column -> RawColumn)
from sfuc.importer.sheets.raw_table import RawColumn as Column
from sfuc.importer.sheets.raw_table import RawTable as Table

__all__ = ["Column", "Table"]
