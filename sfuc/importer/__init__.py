"""Read a case from tables as people save them: CSV files, workbooks, archives or pasted text.

``reader.read`` runs these steps, and asks the user whatever the files leave open:

1. ``sources`` collects the files' bytes.
2. ``input_files`` finds the tables in each file, with ``sheets`` and ``cells``. Another program's
   case is read by its specification instead (``specified_formats``, ``generator_tables``).
3. ``exact_case`` takes a case in sfuc's own format as it stands. For any other,
   ``required_tables``, ``optional_tables`` and ``series_tables`` decide which table is which, and
   convert each to the case's columns and units with ``tables``.
4. ``unused_inputs`` accounts for whatever was not read: it is harmless, or the user is asked.
5. ``reconcile`` makes the tables agree with each other, and ``build_case`` makes the ``Case``.
"""

import logging
from pathlib import Path

from sfuc.case import Case, CaseError
from sfuc.importer.prompts import obstacles
from sfuc.importer.questions import IGNORE_UNCLEAR
from sfuc.importer.reader import read
from sfuc.importer.sources import case_name, sources_at


def load_case(source: str | Path, *, ignore_unclear: bool = False) -> Case:
    """Read a case. Notices about how it was read go to the ``sfuc`` logger as warnings.

    Args:
        source: A sample's name, or the path of a folder, a workbook, a zip archive or another
            program's case.
        ignore_unclear: Leave out unclear columns, unread tables and rows, and whatever
            is outside sfuc's model.

    Returns:
        The case, with the name that sfuc saved with it, or else named after ``source``.

    Raises:
        CaseError: With every fault, and with any question that the files leave open.
            ``sfuc convert`` takes the answers.
    """
    answers = {IGNORE_UNCLEAR: "yes"} if ignore_unclear else {}
    reading = read(sources_at(source), answers, name=case_name(source))
    if reading.case is None:
        raise CaseError(obstacles(reading))
    for notice in reading.notices:
        logging.getLogger("sfuc").warning("%s", notice)
    return reading.case
