"""Result JSON: write ours, and read the schedule in anyone's."""

import json
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sfuc.case import Case
from sfuc.case.tables import number_text
from sfuc.common.phrases import listing
from sfuc.formats.json_tree import Node, parse_json
from sfuc.formats.limits import refusal
from sfuc.result import Result


class Schedule(NamedTuple):
    """Rows are in the case's order. ``stated_cost`` is what the file claims, if anything.

    ``beside`` holds the further tables that ``check`` takes.
    """

    commitment: list[list[float]]
    power: list[list[float]]
    stated_cost: float | None
    beside: dict[str, list[list[float]]]


def result_json(result: Result) -> bytes:
    """What ``sfuc solve --json`` prints."""
    return json.dumps(result.to_dict()).encode("ascii") + b"\n"


def read_schedule(place: str, data: bytes, case: Case) -> Schedule | None:
    """The schedule, or ``None`` if the file itself says that it has none."""
    result = Node(parse_json(place, data), place)
    if result.value.get("status") in ("infeasible", "unknown") and not result.value.get("power"):
        return None
    named, cost = result.get("units"), result.get("total_cost")
    order = _order(named, case) if named else range(len(case.units))

    def table(key: str, read: Callable[[Node], float]) -> list[list[float]]:
        rows = result[key].items(len(case.units))
        return [list(map(read, rows[j].items(case.hours))) for j in order]

    commitment, power = table("commitment", _state), table("power", Node.number)
    return Schedule(commitment, power, cost.number() if cost else None, _beside(result, case))


def _beside(result: Node, case: Case) -> dict[str, list[list[float]]]:
    def members(key: str, names: Sequence[str]) -> dict[str, Node]:
        found = result[key].members() if names or result.get(key) else {}
        if unknown := [name for name in found if name not in names]:
            raise refusal(result.place, f"{key} names {listing(unknown)}, which the case lacks")
        return found

    plants, stores = ([row.name for row in rows] for rows in (case.renewables, case.storage))
    members("renewable_power", plants), members("storage", stores)
    tables = {"renewable_power": [result["renewable_power"][n].numbers(case.hours) for n in plants]}
    for way in ("charge", "discharge"):
        tables[way] = [result["storage"][name][way].numbers(case.hours) for name in stores]
    if result.get("shed"):
        shed, none = members("shed", case.bus_names), [0.0] * case.hours
        tables["shed"] = [
            shed[b].numbers(case.hours) if b in shed else none for b in case.bus_names
        ]
    return {name: rows for name, rows in tables.items() if rows}


def _state(entry: Node) -> float:
    """MILP solvers write a binary only to their tolerance, as 0.9999999."""
    number = entry.number()
    if min(abs(number), abs(number - 1)) > 1e-5:
        raise refusal(entry.place, f"{entry.path} must be 0 or 1, not {number:g}")
    return round(number)


def _order(named: Node, case: Case) -> list[int]:
    names = [
        n.value if isinstance(n.value, str) else number_text(n.number()) for n in named.items()
    ]
    row = {name: j for j, name in enumerate(names)}
    wrong = {
        "missing": [name for name in case.unit_names if name not in row],
        "not in the case": sorted(row.keys() - set(case.unit_names)),
        "listed twice": sorted({name for j, name in enumerate(names) if row[name] != j}),
    }
    if said := [f"{listing(found)} {what}" for what, found in wrong.items() if found]:
        raise refusal(named.place, f"the units are not the case's: {'; '.join(said)}")
    return [row[name] for name in case.unit_names]
