"""Which unit of one case is which unit of another."""

from collections import defaultdict
from dataclasses import fields
from operator import attrgetter

from sfuc.case.model import Case
from sfuc.case.rows import Unit

figures_of = attrgetter(*(field.name for field in fields(Unit) if field.name != "name"))


def counterparts(old: Case, new: Case) -> list[int | None]:
    """For each unit of ``new``, its row in ``old``: by name, or if renamed by its figures."""
    row = {name: j for j, name in enumerate(old.unit_names)}
    found = [row.pop(name, None) for name in new.unit_names]
    left = defaultdict(list)
    for j in reversed(row.values()):
        left[figures_of(old.units[j])].append(j)
    for i, unit in enumerate(new.units):
        if found[i] is None and left.get(figures_of(unit)):
            found[i] = left[figures_of(unit)].pop()
    return found
