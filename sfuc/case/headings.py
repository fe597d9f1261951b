"""The headings under which sfuc shows a case's fields, such as ``P min (MW)`` for ``p_min``.

A table that is copied from the screen or from a report has these headings, so the importer must
take each to mean the same field.
"""

import unicodedata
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


def field_labelled(table: str, heading: str, *, any_case: bool = False) -> Field | None:
    """The field that sfuc shows under a heading, or ``None``.

    Args:
        table: The name of one of the case's tables.
        heading: The heading, such as ``P min (MW)``.
        any_case: Whether letter case, and the full-width forms of characters, are ignored.
    """
    return _fields_by_label(table, any_case).get(_folded(heading) if any_case else heading)


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


@cache
def _fields_by_label(table: str, any_case: bool) -> dict[str, Field]:
    by_name = {field.name: field for field in FIELDS[table]}
    released = {label: by_name[name] for label, name in _RELEASED_LABELS.get(table, {}).items()}
    fields = released | {field_label(field): field for field in FIELDS[table]}
    return {_folded(label): field for label, field in fields.items()} if any_case else fields
