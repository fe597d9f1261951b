"""The case's tables, grouped by how the importer reads them.

Throughout the importer, a ``kind`` is the name of one of the case's tables, such as "storage".
A new entry in ``sfuc.case.fields.TABLES`` falls into one of these groups by itself.
"""

from sfuc.case.fields import OPTIONAL, SERIES, TABLES

# The thermal units and the load.
REQUIRED_TABLES = tuple(kind for kind, spec in TABLES.items() if spec.required)

# The tables with a row for each renewable plant, storage unit, line and so on, and the one row
# of system prices. The pins have a reader of their own.
COMPONENT_TABLES = tuple(kind for kind in OPTIONAL if kind not in SERIES and kind != "pins")

# The tables that have no effect in a case without lines.
_LINES_AND_BUSES = ("lines", "buses")
NETWORK_TABLES = (
    *_LINES_AND_BUSES,
    *(kind for kind, series in SERIES.items() if series.owner in _LINES_AND_BUSES),
)


def with_dependants(skipped: set[str]) -> set[str]:
    """The names of the ``skipped`` tables, and of those that mean nothing without them."""
    if skipped.intersection(_LINES_AND_BUSES):
        skipped = skipped.union(_LINES_AND_BUSES)
    return skipped | {kind for kind, series in SERIES.items() if series.owner in skipped}
