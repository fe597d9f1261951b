"""Name every table, sheet and file that gave nothing to the case."""

from pathlib import PurePosixPath

from sfuc.case.fields import FIELDS
from sfuc.common.phrases import listing
from sfuc.importer.cells.titles import table_named
from sfuc.importer.gathering import Gathering

_NAMES = listing(list(FIELDS), 12)


def tell_unused(work: Gathering, unread: list[str]) -> None:
    """``unread`` names the files that were never opened."""
    files, used = work.files, work.used
    replaced = {file.source.table for file in files}
    for file in files:
        spare = [table for table in file.tables if table.place not in used and table.lines]
        spare = [table for table in spare if file.source.table or table.sheet.name not in replaced]
        for table in spare[:10]:
            headings = listing([repr(c.header or c.sample) for c in table.columns], 3)
            work.interview.tell(table.place, f"this table was not used ({headings})")
    for file in files:
        named = table_named(PurePosixPath(file.source.name).stem)
        if named and not file.case and not any(table.lines for table in file.tables):
            work.interview.tell(file.source.name, "this table has no rows")
    unread = unread + [place for file in files for place in file.unread]
    for place in unread[:10] + [f"{len(unread) - 10} more"] * (len(unread) > 10):
        work.interview.tell(place, f"this was not used; a case's tables are named {_NAMES}")
    idle = (f for f in files if not f.case and used.isdisjoint(t.place for t in f.tables))
    work.reading.unused = [file.source.name for file in idle if file.tables]
