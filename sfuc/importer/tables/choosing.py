# ALIAS sfuc.importer.tables.choosing.is_timed -> tables.choose_table.has_time_column
from sfuc.importer.tables.choose_table import has_time_column

is_timed = has_time_column
