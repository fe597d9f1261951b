"""Result JSON: write ours, and read the schedule in anyone's."""

import json
from collections.abc import Callable
from typing import NamedTuple

from sfuc.case import Case
from sfuc.case.tables import number_text
from sfuc.common.phrases import listing
from sfuc.formats.json_tree import Node, parse_json
from sfuc.formats.limits import refusal
from sfuc.result import Result


class Schedule(NamedTuple):
    """Rows are in the case's order. ``stated_cost`` is what the file claims, if anything."""

    commitment: list[list[float]]
    power: list[list[float]]
    stated_cost: float | None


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
    return Schedule(commitment, power, cost.number() if cost else None)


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
