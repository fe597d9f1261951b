"""Limits on the size of input files, and the error with which a reader refuses a file."""

from sfuc.case import CaseError, Fault

MAX_BYTES = 50_000_000  # of a file, and of all that an archive or a workbook unpacks to
MAX_CELLS = 2_000_000  # in one file
MAX_ROWS = 250_000  # of one sheet: two years at five-minute steps
MAX_FILES = 40  # tables in a folder or an archive
MAX_COLUMNS = 1000  # of one table
MAX_CELL_LENGTH = 32_767  # characters in a workbook's cell; Excel's limit
MAX_CASE_NAME = 100  # characters
MAX_QUOTED = 60  # characters of a file's own text that a message repeats


def refusal(place: str, message: str) -> CaseError:
    """An error with one ``message`` about ``place``, the name of a file or a table."""
    return CaseError([Fault(place, message)])


def check_bytes(place: str, size: int, *, unpacked: bool = False) -> None:
    """Refuse the file ``place`` if its ``size`` in bytes is above ``MAX_BYTES``.

    Set ``unpacked`` if that is its size after decompression, so that the message says so.
    """
    if size > MAX_BYTES:
        verb = "unpacks to" if unpacked else "is"
        raise refusal(place, f"this {verb} more than the limit of {MAX_BYTES // 10**6} MB")


def check_rows(place: str, count: int) -> None:
    """Refuse the table ``place`` if its ``count`` of rows is above ``MAX_ROWS``."""
    if count > MAX_ROWS:
        message = f"this has more than the limit of {MAX_ROWS:,} rows; keep the part you need"
        raise refusal(place, message)


def check_cells(place: str, count: int) -> None:
    """Refuse the file ``place`` if its ``count`` of cells is above ``MAX_CELLS``."""
    if count > MAX_CELLS:
        message = f"this holds more than the limit of {MAX_CELLS:,} cells; keep the part you need"
        raise refusal(place, message)


def check_count(place: str, count: float, limit: int, things: str) -> None:
    """Refuse the file ``place`` if its ``count`` of ``things``, such as hours, is above ``limit``.

    Readers call this before they spend any work on those things.
    """
    if count > limit:
        raise refusal(place, f"{count:,.10g} {things} are more than the limit of {limit:,}")
