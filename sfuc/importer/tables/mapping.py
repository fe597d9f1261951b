"""Give each column its role: the one that the user chose, or else the one its heading names."""

import re
from collections import Counter

from sfuc.case.fields import OPTIONAL
from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.headers import heading, squash, without_brackets
from sfuc.importer.cells.measures import converts, measure_of
from sfuc.importer.cells.numbers import number_in, text_of
from sfuc.importer.cells.roles import IGNORE, ROLES
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.table import Column, Table

# Several columns may be given one of these roles by hand; they are then added up.
SUMMED = frozenset(
    {"cost_fixed", "cost_linear", "variable_om", "start_cost", "hot_start_cost", "cold_start_cost"}
    | {"demand", "reserve", "renewable_min", "renewable_max"}
)
CURVE_PARTS = ("curve_output", "curve_heat", "curve_price")  # a column for each segment
SHARES_OF_P_MAX = ("p_min", "ramp", "ramp_up", "ramp_down", "startup_limit", "shutdown_limit")
_SHARES = (*SHARES_OF_P_MAX, "curve_output", "demand", "reserve")
_NOT_MW = re.compile(r"(?i)(?<![a-z/])万?[kg]wh?(?![a-z])")
_PER_MW = {"start_cost", "shutdown_cost", "cost_fixed"}
_PER_MW |= {f"{state}_start_cost" for state in ("hot", "warm", "cold")}


def column_key(kind: str, label: str) -> str:
    """The key of the answer for one column. The answer is ``role`` or ``role:unit``."""
    return f"{kind}:{label}"


def find_column(table: Table, name: str) -> Column | None:
    """The one column of that heading, that position, or that part of a heading."""
    wanted = squash(name)
    tests = (
        lambda k, c: c.label == name,
        lambda k, c: wanted and wanted in (squash(c.label), squash(without_brackets(c.label))),
        lambda k, c: wanted in (str(k), f"column{k}"),
        lambda k, c: len(wanted) > 2 and wanted in squash(c.label),
    )
    for test in tests:
        if found := [column for k, column in enumerate(table.columns, 1) if test(k, column)]:
            return found[0] if len(found) == 1 else None
    return None


def assign_roles(table: Table, kind: str, interview: Interview) -> None:
    """Set each column's role and unit. A unit that does not suit the role is a doubt."""
    chosen = _chosen(table, kind, interview)
    for column in table.columns:
        named = heading(column.header, kind)
        column.role, column.measure = named.role, named.measure or _measure_in_cells(column)
        if column in chosen:
            _set_by_hand(table, column, kind, chosen[column])
        elif column.owner:
            column.role = None  # it is named after a plant or a bus, whatever else that could mean
        elif column.role and named.remark and column.role not in ("time", "hour", "demand"):
            column.question(f"It is not known what {named.remark!r} means for its numbers.")
            if "/" in named.remark:
                column.guess = None  # the suggestion would drop a unit that is not understood
        elif column.role and not suits(column.measure, column.role, kind):
            role, said = column.role, column.measure
            column.question(f"It looks like {role}, in {ROLES[kind][role].unit}, but says {said}.")
            if suits(said, role, kind, stated=True):
                column.guess = f"{role}:{said}"
            elif (measure := measure_of(said)) and measure.share:
                column.guess = None  # a share of something else is no value for this field


def suits(written: str, role: str, kind: str, *, stated: bool = False) -> bool:
    """Whether a role can take a unit. A cost per MW of capacity must be ``stated`` by the user."""
    measure, unit = measure_of(written), ROLES[kind][role].unit
    if not written or not unit or ROLES[kind][role].kind not in ("number", "whole"):
        return True
    if measure is None or (measure.share and unit not in ("%", "MWh") and role not in _SHARES):
        return False
    if stated and role in _PER_MW and measure.power == -1:
        measure = measure._replace(power=0)
    return converts(measure, unit)


def question_scales(table: Table) -> None:
    """Ask about numbers that would be out by a factor of 100 or 1,000 if read as they stand."""
    free = [column for column in table.columns if not column.by_hand]
    for column in (c for c in free if (c.role or c.guess) in _SHARES):
        role, measure = column.role or column.guess, measure_of(column.measure)
        percent = measure and measure.share and measure.scale < 1 and not measure.time
        sizes = [number for number in column.numbers if number] or [100]
        # A reserve of 1% is usual; a ramp or a minimum of 1% is not.
        small = max(sizes) < 1 if role == "reserve" else min(sizes) <= 1
        if percent and small and "%" not in text_of(column.present[0]):
            doubt = "It says percent, but these look like fractions. The unit is % or pu."
            column.question(doubt, f"{role}:pu")
            column.guess = column.guess if max(sizes) <= 10 else None
    bare = [c for c in free if c.role in ("p_max", "demand") and not c.measure]
    # A title may say "All values in kW", or a column of its own give every row's unit.
    beside = {text_of(cell) for c in table.columns if not c.role for cell in c.present[:1]}
    for column in bare:
        if said := _NOT_MW.search(" ".join([column.header, table.aside, *sorted(beside)])):
            doubt = f"The table mentions {said[0]}. If that is this column's unit, say so."
            column.question(doubt, f"{column.role}:{said[0]}")


def settle_duplicates(table: Table) -> None:
    """One column a role: the user's choice, else the one with the field's own name, else ask."""
    for role, count in Counter(column.role for column in table.columns).items():
        if role in (None, "time", "plant_profile", "bus_weight", *CURVE_PARTS) or count == 1:
            continue
        rivals = table.having(str(role))
        if all(column.summed for column in rivals):
            continue
        kept = [c for c in rivals if c.by_hand] or [c for c in rivals if c.exact] or rivals
        alike = role in ("fuel", "bus") or all(column.cells == kept[0].cells for column in kept)
        if alike and not kept[0].by_hand:
            kept = kept[:1]
        for column in rivals:
            if column not in kept:
                column.role = None
            elif len(kept) > 1 and not (column.by_hand and role in SUMMED):
                column.question(f"More than one column could be {role}.")


def _chosen(table: Table, kind: str, interview: Interview) -> dict[Column, str]:
    chosen: dict[Column, str] = {}
    if kind == "units" and "columns" in interview.answers:
        names = interview.answers["columns"].split(",")
        if len(names) != len(table.columns):
            message = f"{len(names)} names were given for {len(table.columns)} columns"
            raise refusal(table.place, message)
        chosen = dict(zip(table.columns, names, strict=True))
    for key, answer in interview.answers.items():
        scope, colon, name = key.partition(":")
        if (
            not colon
            or scope not in (kind, "any")
            or (scope == "any" and kind == "load" and name.isdecimal())
        ):
            continue
        if scope == "any" and kind in OPTIONAL and name not in (c.label for c in table.columns):
            continue  # a part of a heading, or a number, means a column of the units or the load
        if column := find_column(table, name):
            chosen[column] = answer
            interview.used.add(key)
        elif scope == kind:
            labels = listing([repr(column.label) for column in table.columns], 20)
            raise refusal(table.place, f"{name!r} is not the name of one column; they are {labels}")
    return chosen


def _set_by_hand(table: Table, column: Column, kind: str, answer: str) -> None:
    name, _, stated = (part.strip() for part in answer.partition(":"))
    column.by_hand, column.role = True, heading(name, kind).role
    if column.role is None:
        if name not in (IGNORE, "", "-"):
            known = ", ".join([*ROLES[kind], IGNORE])
            raise refusal(table.place, f"a column cannot be read as {name!r}; choose from {known}")
    elif stated:
        if not suits(stated, column.role, kind, stated=True):
            column.question(f"{column.role} cannot be given in {stated}.")
        column.measure = stated
    elif not suits(column.measure, column.role, kind):
        column.measure = ""  # the user's word stands above the heading's


def _measure_in_cells(column: Column) -> str:
    numbers = (number_in(cell) for cell in column.cells[:5000])
    measures = {number.measure for number in numbers if number and (number.point or number.comma)}
    return measures.pop() if len(measures) == 1 else ""
