"""The headings under which sfuc shows a case's fields, such as ``P min (MW)`` for ``p_min``.

A table that is copied from the screen or from a report has these headings, so the importer must
take each to mean the same field.
"""

from functools import cache

from sfuc.case.fields import FIELDS
from sfuc.case.schema import Field

# For the fields whose full names would make a column too wide.
_SHORT_LABELS = {
    "cost_fixed": "No-load",
    "cost_linear": "Linear",
    "cost_quadratic": "Quadratic",
    "hot_start_cost": "Hot start",
    "cold_start_cost": "Cold start",
    "cold_start_hours": "Cold after",
    "initial_hours": "Initial",
    "co2_rate": "CO2 rate",
}
# Headings that only earlier releases showed, by table.
_RELEASED_LABELS = {"units": {"Fixed ($/h)": "cost_fixed"}}


def field_label(field: Field) -> str:
    """The heading of an input ``field`` in a table, such as ``P min (MW)``."""
    label = _SHORT_LABELS.get(field.name, field.name.replace("_", " ").capitalize())
    if field.unit and field.kind != "flag":
        return f"{label} ({field.unit})"
    return label


def field_labelled(table: str, heading: str) -> Field | None:
    """The field of the ``table`` of that name that sfuc shows under ``heading``, if any."""
    return _fields_by_label(table).get(heading)


@cache
def _fields_by_label(table: str) -> dict[str, Field]:
    by_name = {field.name: field for field in FIELDS[table]}
    released = {label: by_name[name] for label, name in _RELEASED_LABELS.get(table, {}).items()}
    return released | {field_label(field): field for field in FIELDS[table]}
