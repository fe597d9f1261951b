"""Read other programs' cases, such as PyPSA's or MATPOWER's, with the readers in ``sfuc.formats``.

These formats have a specification, so nothing is guessed. The user is asked before anything that
is outside sfuc's model is left out.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar
from zlib import crc32

from sfuc.case import Case, CaseError, Fault
from sfuc.formats.limits import check_bytes, refusal
from sfuc.formats.recognised import folder_format
from sfuc.formats.remarks import Remarks
from sfuc.importer.omissions import Omission
from sfuc.importer.questions import IGNORE_UNCLEAR, OUTSIDE_MODEL, ImportDialog
from sfuc.importer.sources import Source

_LOAD_TABLE_ANSWERS = ("start", "hours", "peak")

_Content = TypeVar("_Content")


def group_folders(sources: Sequence[Source]) -> Iterator[Source]:
    """The ``sources``, with the files of a folder in a specified format merged into one source."""
    for table in dict.fromkeys(source.table for source in sources):
        group = [source for source in sources if source.table == table]
        parts = {source.name.rpartition("/")[2]: source.data for source in group}
        folder = folder_format(parts)
        if not folder or not any(
            mark in parts.get(name, b"") for name, mark in folder.marks.items()
        ):
            yield from group
            continue
        if len(parts) < len(group):
            raise refusal(folder.name, "two files have the same name; give one case at a time")
        check_bytes(folder.name, sum(len(data) for data in parts.values()))
        yield Source(folder.name, b"", table, parts=parts)


def read_specified_format(
    read: Callable[[_Content, Remarks], Case],
    content: _Content,
    remarks: Remarks,
    dialog: ImportDialog,
) -> Case:
    """The case, once the user has agreed to leave out whatever it cannot hold.

    Args:
        read: The format's reader.
        content: A file's text, or a folder's files by name.
        remarks: Where the reader records its notes and what it leaves out.
        dialog: Takes the question and the notices.
    """
    try:
        case = read(content, remarks)
    except CaseError as error:
        remarks.check()
        # What was left out may be the cause, as where only a DC line joins two areas.
        omitted = [
            Fault(remarks.place, f"outside sfuc's model: {what}") for what in remarks.omissions
        ]
        raise CaseError([*error.faults, *omitted]) from None
    without_effect = [key for key in _LOAD_TABLE_ANSWERS if key in dialog.answers]
    if without_effect and not remarks.other_load:
        text = "the whole case was read; these apply only to a table of load"
        remarks.note(text, *without_effect)
    confirm_omissions(remarks, dialog)
    return case


def confirm_omissions(remarks: Remarks, dialog: ImportDialog) -> None:
    """Ask in ``dialog`` before anything is left out, and then give the ``remarks`` as notices."""
    place = remarks.place
    remarks.check()
    if remarks.omissions:
        items = "".join(f"\n- {what}" for what in remarks.omissions)
        text = f"This is outside sfuc's model, and could change the answer:{items}\nLeave it out?"
        # The key comes from the list, so that an answer covers only what the user was shown.
        key = f"{OUTSIDE_MODEL}-{crc32(f'{place}{items}'.encode(errors='replace'))}"
        default = "yes" if IGNORE_UNCLEAR in dialog.answers else None
        dialog.ask(key, place, text, {"yes": "Leave it out"}, default)
    for what, amount in remarks.omitted_amounts.items():
        omission = Omission(place, what, megawatts=amount.megawatts, costs=amount.costs)
        dialog.leave_out(place, f"left out: {what}", omission)
    for note in remarks.notes:
        dialog.notify(place, note)
