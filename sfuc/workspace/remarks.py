"""What to say about a draft's cells: which are still to be filled in, and which do nothing."""

import pandas as pd

from sfuc.case import Fault
from sfuc.case.fields import FIELDS
from sfuc.case.tables import BLANK
from sfuc.case.unit_rules import NO_COST
from sfuc.common.phrases import hours_text, listing
from sfuc.explain.words import field_label
from sfuc.workspace.draft import Draft
from sfuc.workspace.editing import names_in

_LABELS = {field.name: field_label(field) for fields in FIELDS.values() for field in fields}
_RUNNING_COSTS = ["cost_fixed", "cost_linear", "cost_quadratic", "cost_points"]


def mistakes(draft: Draft) -> list[Fault]:
    """The faults in what has been typed. A blank is no mistake, only unfinished."""
    return [fault for fault in draft.faults if fault.message not in (BLANK, NO_COST)]


def to_do(draft: Draft) -> str:
    """The blanks that stand between the draft and a result; empty if there are none."""
    blanks: dict[tuple[str, str], list[Fault]] = {}
    for fault in draft.faults:
        if fault.message == BLANK:
            blanks.setdefault((fault.table, fault.field or ""), []).append(fault)
    parts = ["a running cost"] * any(fault.message == NO_COST for fault in draft.faults)
    for (table, field), faults in blanks.items():
        where = f"of {listing([fault.unit or f'row {fault.row}' for fault in faults], 3)}"
        if table == "load":
            where = f"in {hours_text(fault.row or 0 for fault in faults)}"
        parts.append(f"{_LABELS[field]} {where}")
    return f"Still to fill in: {'; '.join(parts)}." if parts else ""


def idle_cells(draft: Draft) -> list[str]:
    """A sentence for each kind of cell that does not do what its author may think."""
    units, names = draft.tables["units"], pd.Series(names_in(draft, "units"), dtype=object)
    filled = units.astype(object).fillna("").astype(bool)
    said = []
    for field in FIELDS["units"]:
        both = filled[list(field.replaces)].mul(filled[field.name], axis=0)
        if idle := [_LABELS[other] for other in field.replaces if both[other].any()]:
            whose = listing(names[both.any(axis=1)].tolist(), 3)
            said.append(
                f"Not used for {whose}: {listing(idle)}. {_LABELS[field.name]} replace them."
            )
    if draft.case and len(free := names[units[_RUNNING_COSTS].isna().all(axis=1)]):
        said.append(f"No running cost is given for {listing(free.tolist(), 3)}, so it counts as 0.")
    rows = {table: len(frame) for table, frame in draft.tables.items()}
    if draft.tables["system"]["carbon_price"].any() and not filled["co2_rate"].any():
        said.append("The carbon price does nothing, since no unit has a CO2 rate.")
    if not rows["lines"] and (rows["buses"] or filled["bus"].any()):
        said.append("Buses are not used, since the case has no lines.")
    elif rows["bus_load"]:
        said.append("The buses' load shares are not used, since each hour has its own weights.")
    return said
