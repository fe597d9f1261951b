"""The reader of tables as people save them: bytes, then ``sheets``, ``tables`` and a case."""

import logging
from pathlib import Path

from sfuc.case import Case, CaseError
from sfuc.importer.prompts import obstacles
from sfuc.importer.reader import read
from sfuc.importer.sources import case_name, sources_at


def load_case(source: str | Path) -> Case:
    """Read a sample by its name, or a folder, workbook, zip archive or pglib-uc file by its path.

    Raises ``CaseError`` with every fault, and with any question that the files leave open;
    ``sfuc convert`` takes the answers. Notices go to the ``sfuc`` logger as warnings.
    """
    reading = read(sources_at(source), name=case_name(source))
    if reading.case is None:
        raise CaseError(obstacles(reading))
    for notice in reading.notices:
        logging.getLogger("sfuc").warning("%s", notice)
    return reading.case
