"""Which unit of one case is which unit of an edited copy."""

from collections import defaultdict
from dataclasses import fields
from operator import attrgetter

from sfuc.case.model import Case
from sfuc.case.rows import Unit

# Gives a unit's fields, all but its name, as a tuple.
parameters_of = attrgetter(*(field.name for field in fields(Unit) if field.name != "name"))


def match_units(old: Case, new: Case) -> list[int | None]:
    """For each unit of ``new``, its row in ``old``, or ``None`` if it was added.

    Units are matched by name. One that was only renamed is matched by its parameters.
    """
    unmatched_rows = {name: j for j, name in enumerate(old.unit_names)}
    matches = [unmatched_rows.pop(name, None) for name in new.unit_names]
    rows_by_parameters = defaultdict(list)
    for j in reversed(unmatched_rows.values()):
        rows_by_parameters[parameters_of(old.units[j])].append(j)
    for i, unit in enumerate(new.units):
        if matches[i] is None and rows_by_parameters.get(parameters_of(unit)):
            matches[i] = rows_by_parameters[parameters_of(unit)].pop()
    return matches
