# ALIAS stamps -> timestamps
from sfuc.importer.cells.timestamps import Timestamp as Stamp
from sfuc.importer.cells.timestamps import parse_period_label as count_in
from sfuc.importer.cells.timestamps import parse_timestamp as stamp_in
from sfuc.importer.cells.timestamps import plausible_date as day_of

__all__ = ["Stamp", "count_in", "day_of", "stamp_in"]
