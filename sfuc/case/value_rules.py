"""The rules for a single value, and the types that all of validation shares."""

import math
import re
from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

from sfuc.case.schema import MAX_VALUE, Field

# Published benchmark files carry rounding noise of this size in their curves and limits.
NOISE = 1e-6

Parts = Mapping[str, Any]  # a case's attributes, by name
RowFaults = Iterator[tuple[str, str]]  # what is wrong with one row: (field, message)


def number_fault(value: object, *, whole: bool = False, signed: bool = False) -> str | None:
    """Why the value is not a usable number, or ``None``. Only a ``signed`` one may be negative."""
    if not isinstance(value, float | int | Real):
        return f"{value!r} is not a number"
    number = float(value)
    if not math.isfinite(number):
        return f"{number} is not a finite number"
    if number < 0 and not signed:
        return f"{number:g} is negative"
    if abs(number) > MAX_VALUE:
        return f"{number:g} is beyond the limit of {MAX_VALUE:g}"
    if whole and not number.is_integer():
        return f"{number:g} is not a whole number of hours"
    return None


def cell_fault(value: Any, field: Field) -> str | None:
    """Why the value does not suit that numeric field, or ``None``."""
    if fault := number_fault(value, whole=field.kind == "whole", signed=field.signed):
        if field.name == "cost_quadratic" and fault.endswith("negative"):
            return f"{fault}, which makes the cost concave"
        return fault
    if value > field.maximum:
        return f"{value:g} is above {field.maximum:g}; write a share as a fraction, 0.9 for 90%"
    if abs(value) >= field.minimum:
        return None
    if field.signed:
        return f"{value:g} is within {field.minimum:g} of 0" if value else "it must not be 0"
    return f"{value:g} is below {field.minimum:g}" if value else "it must be above 0"


def text_fault(text: object) -> str | None:
    """Why a name or a label could not be saved and read back, or ``None``."""
    if not isinstance(text, str):
        return f"{text!r} is not text"
    if text != text.strip() or re.search("[\0\ud800-\udfff]", text):
        return f"{text!r} has a space at one end, or a character that no file can hold"
    return None
