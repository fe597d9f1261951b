"""The reader of tables as people save them: bytes, then ``sheets``, ``tables`` and a case."""

import logging
from pathlib import Path

from sfuc.case import Case, CaseError
from sfuc.importer.exact import LEAVE_OUT
from sfuc.importer.prompts import obstacles
from sfuc.importer.reader import read
from sfuc.importer.sources import case_name, sources_at


def load_case(source: str | Path, *, ignore_unclear: bool = False) -> Case:
    """Read a sample by its name, or a folder, workbook, zip archive or peer's case by its path.

    Raises ``CaseError`` with every fault, and with any question that the files leave open;
    ``sfuc convert`` takes the answers. ``ignore_unclear`` leaves out unclear columns, and what is
    outside the model. Notices go to the ``sfuc`` logger as warnings.
    """
    answers = {LEAVE_OUT: "yes"} if ignore_unclear else {}
    reading = read(sources_at(source), answers, name=case_name(source))
    if reading.case is None:
        raise CaseError(obstacles(reading))
    for notice in reading.notices:
        logging.getLogger("sfuc").warning("%s", notice)
    return reading.case
