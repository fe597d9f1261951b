"""What each column holds in a table of plants, stores, prices, buses or lines."""

import re
from collections.abc import Callable

from sfuc.case.fields import FIELDS
from sfuc.importer.cells.headers import heading, lookalike, squash, without_brackets, words_of
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.cells.titles import Names
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.table import Column, Table
from sfuc.importer.tables.mapping import assign_roles, question_scales, settle_duplicates, suits
from sfuc.importer.tables.suggestions import is_on_off

ENERGIES = ("energy_min", "energy_max", "initial_energy", "final_energy")
_EFFICIENCIES = ("charge_efficiency", "discharge_efficiency", "round_trip")
# Words of an unknown heading that would change the answer, and the roles that make it needless.
_HINTS = {
    "renewables": (("curtail|must", "must_take"), ("cost|price", "cost_linear"), (r"\bmin", "")),
    "storage": (
        (r"self|standing|loss|leak|retention|inflow|cyclic|ramp|\bp ?min", ""),
        (r"eff|\beta", "discharge_efficiency"),
        (r"ini|start", "initial_energy"),
        (r"soc|charg|final|energy", ""),
        ("cost|price", "cost_linear"),
    ),
    "system": ((".", ""),),
    "buses": ((r"(?<!mvar )(load|demand|share)", "load_share"),),
    "lines": (
        (r"shift|^angle$|parallel|circuits", ""),
        (r"lim|rat(e|ing)|cap|max|mw|mva", "limit"),
    ),
}
_ELSEWHERE = re.compile(r"capex|capital|\binv|\b(yr|year|mwyr|lifetime|ang ?m\w+)\b|fixed")


def map_list_columns(table: Table, kind: str, interview: Interview, buses: Names) -> None:
    """Set every column's role, or its doubt. ``buses`` are the ends of the lines."""
    assign_roles(table, kind, interview)
    free = [column for column in table.columns if not column.by_hand]
    for column in free:
        if not column.exact and kind in _BY_CONTENT:
            _BY_CONTENT[kind](table, column)
    if kind != "system":
        _settle_name(table, kind, buses)
    settle_duplicates(table)
    question_scales(table)
    have = {column.role or (column.guess or "").partition(":")[0] for column in table.columns}
    for column in free:
        if not column.role and not column.doubt and not heading(column.header, kind).role:
            _question_unknown(table, column, kind, have)


def _words(column: Column) -> str:
    return squash(without_brackets(column.header))


def _plant(table: Table, column: Column) -> None:
    measure = measure_of(column.measure)
    if _words(column) in ("type", "technology") and not column.numeric and not table.having("fuel"):
        column.role = "fuel"
    elif not column.role and measure == measure_of(column.header) == measure_of("MW"):
        column.role = None if table.having("p_max") else "p_max"


def _store(table: Table, column: Column) -> None:
    words, measure = _words(column), measure_of(column.measure)
    sized = re.fullmatch(r"((installed|rated|storage)?(capacity|size)|rating)?([kmg]wh?)?", words)
    top, share = max(column.numbers, default=0), measure and measure.share
    if words in ("hours", "duration", "durationh", "durationhr", "durationhours"):
        column.role = "storage_hours"
    elif sized and measure and measure.power:
        column.role, column.doubt = "energy_max" if measure.time else "p_max", ""
    elif sized and words and not measure and not column.role:
        have = [role for role in ("p_max", "energy_max") if table.having(role)]
        other = {"p_max": "energy_max", "energy_max": "p_max"}[have[0]] if len(have) == 1 else None
        column.question("Is this power (p_max) or energy (energy_max)?", other)
    elif words in ("efficiency", "eff", "eta"):
        column.question("Is this for a whole cycle (round_trip), or for one way?", "round_trip")
    elif column.role == "p_max" and measure and measure.time:
        column.question(f"It looks like p_max, in MW, but says {column.measure}.", "energy_max")
    elif column.role == "energy_max" and (share or ("soc" in words and not measure and top <= 1)):
        column.role, column.measure = "usable_max", column.measure or "pu"
    elif column.role in ENERGIES and not measure and top and (top <= 1 or _is_state(words, top)):
        role = column.role
        column.question(f"Is this in MWh, or a share of energy_max? Say {role}:MWh, :% or :pu.")
        column.guess = f"{role}:pu" if top <= 1 and role != "energy_max" else None
    name = column.role or column.guess
    small = column.measure == "%" and 0 < top <= 1 and "%" not in text_of(column.present[0])
    if name in _EFFICIENCIES and not measure and min(column.numbers, default=0) > 10:
        column.question(column.doubt or "These look like percentages.", f"{name}:%")
    elif name in (*_EFFICIENCIES, *ENERGIES, "usable_max") and small:
        column.question("It says percent, but these look like fractions.", f"{name}:pu")


def _is_state(words: str, top: float) -> bool:
    return bool(re.search("soc|stateofcharge", words)) and top <= 100


def _bus(table: Table, column: Column) -> None:
    if column.guess in ("x", "y"):  # any unit will do for a drawing
        column.role, column.doubt = column.guess, ""


def _line(table: Table, column: Column) -> None:
    named, words = heading(column.header, "lines"), _words(column)
    if re.fullmatch(r"(x|reactance)(ohms?|ω)?", words) and re.fullmatch(
        r"(?i)ohms?|Ω|", named.remark
    ):
        column.role, column.doubt = "reactance", ""
    elif words == "status" and is_on_off(column):
        column.role = "in_service"
    if column.role == "susceptance" and "reactance" in table.named("lines"):
        column.role = None  # beside a reactance, it is the line's charging


_BY_CONTENT: dict[str, Callable[[Table, Column], None]] = {
    "renewables": _plant,
    "storage": _store,
    "buses": _bus,
    "lines": _line,
}


def _settle_name(table: Table, kind: str, buses: Names) -> None:
    """Of a bus's number and its name, take the one by which the lines know it."""

    def merit(column: Column) -> tuple[bool, bool, int, bool, bool]:
        known = sum(buses.find(text_of(cell)) is not None for cell in column.cells)
        distinct = len(set(column.cells)) == len(column.cells)
        return column.by_hand, column.exact, known * (kind == "buses"), distinct, not column.numeric

    rivals = table.having("name")
    if not rivals and table.headed:
        unknown = (c for c in table.columns[:1] if not (c.role or c.by_hand or c.doubt))
        rivals = [c for c in unknown if c.present and (kind == "buses" or not c.numeric)]
    best = max(rivals, key=merit, default=None)
    for column in rivals:
        column.role = "name" if column is best else None


def _question_unknown(table: Table, column: Column, kind: str, have: set[str]) -> None:
    words = " ".join(words_of(without_brackets(column.header)))
    if not table.headed:
        column.question("The column has no heading.")
    if not (any(column.numbers) or is_on_off(column)) or set(column.numbers) == {0}:
        return
    close = lookalike(column.header, kind)
    needed = [f.name for f in FIELDS[kind] if f.required and f.name not in {*have, "name"}]
    if "storage_hours" in have or "susceptance" in have:
        needed = [name for name in needed if name not in ("energy_max", "reactance")]
    hint = next((role for pattern, role in _HINTS[kind] if re.search(pattern, words)), None)
    if _ELSEWHERE.search(words) or (column.counts and column is table.columns[0]):
        return
    if hint == "" and kind != "system":
        column.question("The heading is not known, and may be outside the model.")
    elif close and close not in {*have, "name"}:
        column.question("The heading is not quite one that is known.", close)
        if not suits(column.measure, close, kind) or heading(column.header, kind).remark:
            column.guess = None
    elif needed or (hint is not None and hint not in have and not table.own_names):
        column.question("The heading is not known.")
