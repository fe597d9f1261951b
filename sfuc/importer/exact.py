"""Read the formats that have a specification, and ask before anything in them is left out."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from sfuc.case import Case, CaseError, Fault
from sfuc.formats.limits import check_bytes, refusal
from sfuc.formats.recognised import folder_format
from sfuc.formats.remarks import Remarks
from sfuc.importer.interview import Interview
from sfuc.importer.sources import Source

LEAVE_OUT = "ignore-unclear"
_OF_A_LOAD = ("start", "hours", "peak")

_Content = TypeVar("_Content")


def grouped(sources: Sequence[Source]) -> Iterator[Source]:
    """The sources, where the files of a recognised folder have become the parts of one."""
    for table in dict.fromkeys(source.table for source in sources):
        group = [source for source in sources if source.table == table]
        parts = {source.name.rpartition("/")[2]: source.data for source in group}
        found = folder_format(parts)
        if not found or not any(mark in parts.get(name, b"") for name, mark in found.marks.items()):
            yield from group
            continue
        if len(parts) < len(group):
            raise refusal(found.name, "two files have the same name; give one case at a time")
        check_bytes(found.name, sum(map(len, parts.values())))
        yield Source(found.name, b"", table, parts=parts)


def read_exactly(
    read: Callable[[_Content, Remarks], Case],
    content: _Content,
    remarks: Remarks,
    interview: Interview,
) -> Case:
    """The case, once the user has agreed to do without whatever it cannot hold."""
    place = remarks.place
    try:
        case = read(content, remarks)
    except CaseError as error:
        remarks.check()
        # What was left out may be the cause, as where only a DC line joins two areas.
        lacking = [Fault(place, f"outside sfuc's model: {what}") for what in remarks.omissions]
        raise CaseError([*error.faults, *lacking]) from None
    if not remarks.other_load and (idle := [k for k in _OF_A_LOAD if k in interview.answers]):
        remarks.note("the whole case was read; these apply only to a table of load", *idle)
    agree(remarks, interview)
    return case


def agree(remarks: Remarks, interview: Interview) -> None:
    """Ask before anything is left out, and then tell the remarks."""
    place = remarks.place
    remarks.check()
    if remarks.omissions:
        lines = "".join(f"\n- {what}" for what in remarks.omissions)
        text = f"This is outside sfuc's model, and could change the answer:{lines}\nLeave it out?"
        interview.ask(LEAVE_OUT, place, text, {"yes": "Leave it out"})
    for text in (*(f"left out: {what}" for what in remarks.omissions), *remarks.notes):
        interview.tell(place, text)
