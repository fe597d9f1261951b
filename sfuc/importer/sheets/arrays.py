# ALIAS arrays -> code_arrays
from sfuc.importer.sheets.code_arrays import array_tables

__all__ = ["array_tables"]
