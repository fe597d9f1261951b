"""Write a result as JSON, and read the schedule back from any program's result in that layout."""

import json
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sfuc.case import Case
from sfuc.case.fields import RESULTS
from sfuc.case.schema import ResultTable
from sfuc.case.tables import number_text
from sfuc.common.phrases import listing
from sfuc.formats.json_tree import JsonNode, parse_json
from sfuc.formats.limits import refusal
from sfuc.result import Result

_BINARY_TOLERANCE = 1e-5  # MILP solvers write a 1 as, for example, 0.9999999

_Rows = list[list[float]]  # in the case's order, each with an entry for each hour


class SubmittedSchedule(NamedTuple):
    """A schedule from a file, which has not been checked yet.

    Attributes:
        commitment: 1 where a thermal unit is on, (units, hours).
        power: MW, (units, hours).
        stated_cost: The total cost in $ that the file claims, if it claims one.
        component_tables: The MW of the other components, as keyword arguments for ``check``.
    """

    commitment: _Rows
    power: _Rows
    stated_cost: float | None
    component_tables: dict[str, _Rows]


def result_json(result: Result) -> bytes:
    """The ``result`` as one line of JSON, as ``sfuc solve --json`` prints it."""
    return json.dumps(result.to_dict()).encode("ascii") + b"\n"


def read_schedule(place: str, data: bytes, case: Case) -> SubmittedSchedule | None:
    """Read the schedule in a JSON result.

    Args:
        place: The file's name, for error messages.
        data: The file's content.
        case: The case that the schedule is for, which gives the names and the horizon.

    Returns:
        The schedule, or ``None`` if the file itself says that none was found.

    Raises:
        CaseError: If the file is malformed, or does not fit the case.
    """
    result = parse_json(place, data)
    if result.value.get("status") in ("infeasible", "unknown") and not result.value.get("power"):
        return None
    unit_names = result.get("units")
    row_order = _row_order(unit_names, case) if unit_names else range(len(case.units))

    def unit_table(key: str, read_entry: Callable[[JsonNode], float]) -> _Rows:
        rows = result[key].items(len(case.units))
        return [[read_entry(entry) for entry in rows[j].items(case.hours)] for j in row_order]

    stated_cost = result.get("total_cost")
    return SubmittedSchedule(
        commitment=unit_table("commitment", _binary),
        power=unit_table("power", JsonNode.number),
        stated_cost=stated_cost.number() if stated_cost else None,
        component_tables=_component_tables(result, case),
    )


def _component_tables(result: JsonNode, case: Case) -> dict[str, _Rows]:
    """Every table of MW that is supplied or drawn, other than the thermal units'."""
    tables = {}
    for table in RESULTS.values():
        if table.injection and (rows := _component_table(result, case, table)):
            tables[table.name] = rows
    return tables


def _component_table(result: JsonNode, case: Case, table: ResultTable) -> _Rows:
    """Read ``{table: {row: hourly values}}``, or ``{group: {row: {table: hourly values}}}``.

    A component's own rows, such as storage units, must all be there. A table that only borrows
    its rows, as shed load borrows the buses, may leave out any or all of them, which are then 0.
    """
    key = table.json_group or table.name
    names = case.row_names(table.rows)
    is_optional = table.rows != table.needs
    if result.get(key) is None and (is_optional or not names):
        return []
    given = result[key].members()
    if unknown := [name for name in given if name not in names]:
        raise refusal(result.place, f"{key} names {listing(unknown)}, which the case lacks")

    rows = []
    for name in names:
        if is_optional and name not in given:
            rows.append([0.0] * case.hours)
        elif table.json_group:
            rows.append(result[key][name][table.name].numbers(case.hours))
        else:
            rows.append(result[key][name].numbers(case.hours))
    return rows


def _binary(entry: JsonNode) -> float:
    number = entry.number()
    if min(abs(number), abs(number - 1)) > _BINARY_TOLERANCE:
        raise refusal(entry.place, f"{entry.path} must be 0 or 1, not {number:g}")
    return round(number)


def _row_order(unit_names: JsonNode, case: Case) -> Sequence[int]:
    """For each unit of the case, the index of its row in the file."""
    names = [_unit_name(entry) for entry in unit_names.items()]
    index_of = {name: index for index, name in enumerate(names)}
    mismatches = {
        "missing": [name for name in case.unit_names if name not in index_of],
        "not in the case": sorted(index_of.keys() - set(case.unit_names)),
        "listed twice": sorted({name for k, name in enumerate(names) if index_of[name] != k}),
    }
    problems = [f"{listing(units)} {problem}" for problem, units in mismatches.items() if units]
    if problems:
        raise refusal(unit_names.place, f"the units do not match the case: {'; '.join(problems)}")
    return [index_of[name] for name in case.unit_names]


def _unit_name(entry: JsonNode) -> str:
    if isinstance(entry.value, str):
        return entry.value
    return number_text(entry.number())
