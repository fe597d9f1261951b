"""How much the reader takes in, and its way of refusing."""

from sfuc.case import CaseError, Fault

MAX_BYTES = 50_000_000  # of a file, and of all that an archive or a workbook unpacks to
MAX_CELLS = 2_000_000  # in one file
MAX_ROWS = 250_000  # of one sheet: two years at five minutes
MAX_FILES = 40  # tables in a folder or an archive
MAX_COLUMNS = 1000  # of one table


def refusal(place: str, message: str) -> CaseError:
    """An error about a file or a table as a whole."""
    return CaseError([Fault(place, message)])


def check_bytes(place: str, size: int, *, unpacked: bool = False) -> None:
    """Refuse more than ``MAX_BYTES``."""
    if size > MAX_BYTES:
        verb = "unpacks to" if unpacked else "is"
        raise refusal(place, f"this {verb} more than the limit of {MAX_BYTES // 10**6} MB")


def check_rows(place: str, count: int) -> None:
    """Refuse more than ``MAX_ROWS``."""
    if count > MAX_ROWS:
        message = f"this has more than the limit of {MAX_ROWS:,} rows; keep the part you need"
        raise refusal(place, message)


def check_cells(place: str, count: int) -> None:
    """Refuse more than ``MAX_CELLS``."""
    if count > MAX_CELLS:
        message = f"this holds more than the limit of {MAX_CELLS:,} cells; keep the part you need"
        raise refusal(place, message)
