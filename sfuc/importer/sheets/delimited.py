"""Turn text into a sheet of cells: CSV with any separator, or a table pasted from a paper.

The separator is found by trial. Each candidate splits the first lines, and the one that yields
the most numbers and known headings wins. ``splitting`` does the splitting itself.
"""

import csv
import io
import re
from itertools import islice, pairwise

from sfuc.formats.limits import check_cells, check_rows, refusal
from sfuc.importer.cells.headers import Heading, definite_role, parse_heading
from sfuc.importer.cells.numbers import parse_number
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.sheet import Sheet, is_value
from sfuc.importer.sheets.splitting import SEPARATOR_CHARACTERS, SPACE_SEPARATORS, split_text

_SAMPLE_LINES = 120
_SAMPLE_LINE_LENGTH = 20_000  # characters
_SPACE_WEIGHT = 0.8  # spaces also occur inside titles and names, so they must win clearly
_DOES_NOT_SPLIT = -1.0  # the score of a separator that leaves every line whole

_LABELLED_LIST = re.compile(r"(?P<label>[^\d:=\n]{1,40}?) *[:=](?P<values>[^\n]+)")
# One array of numbers in code, such as "load = np.array([850, 900])".
_ARRAY = re.compile(r"(?:[\w.]{1,40} ?= ?)?(?:[\w.]{1,40}\()?\[([-+\d\s.,;eE\[\]]*)\]\)?;?")
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;]*(?=[\r\n])')  # Excel's first line, "sep=;"


def text_sheet(place: str, name: str, text: str, dialog: ImportDialog) -> Sheet:
    """Split text into cells. Raises ``CaseError`` if it is too large or its quotes do not match.

    Args:
        place: Where the text came from, for messages.
        name: The name to give the sheet.
        text: The whole text.
        dialog: Asks the user whether a line such as ``700,5`` is one number or two.

    Returns:
        The cells, with the name of the separator that was used.
    """
    check_size(place, text)
    text = _without_load_label(text)
    array = _ARRAY.fullmatch(text.strip())
    if array and re.search(r"\d", array[1]):
        rows = split_text(_array_as_lines(array[1]), "space")
        return Sheet(place, name, rows, separator="space")

    separator, text = _take_declared_separator(text)
    if separator is None:
        separator = _choose_separator(place, _first_lines(text), dialog)
    try:
        rows = split_text(text, separator)
    except csv.Error:
        message = "a quotation mark is never closed, or a cell is far too long"
        raise refusal(place, message) from None
    check_cells(place, sum(map(len, rows)))
    return Sheet(place, name, rows, separator=separator)


def check_size(place: str, text: str) -> None:
    """Raise ``CaseError`` about ``place`` if a rough count shows that ``text`` is too large."""
    check_rows(place, max(map(text.count, "\n\r")))
    check_cells(place, max(map(text.count, "\t;|&, ")) // 2)


def _without_load_label(text: str) -> str:
    """Reduce ``Load: 850, 900`` to its numbers. A label that states a unit is kept."""
    labelled = _LABELLED_LIST.fullmatch(text.strip())
    if labelled and parse_heading(labelled["label"], "load") == Heading("demand"):
        return labelled["values"].strip()
    return text


def _array_as_lines(body: str) -> str:
    """Rewrite the inside of an array with a line for each row, and spaces between the numbers."""
    body = re.sub(r",\s*\n(?!\s*\[)", ", ", body)  # a row that is wrapped after a comma
    body = re.sub(r"\]\s*,?\s*\[|;", "\n", body)
    lines = [" ".join(re.findall(r"[^\s,\[\]]+", line)) for line in body.splitlines()]
    return "\n".join(line for line in lines if line)


def _take_declared_separator(text: str) -> tuple[str | None, str]:
    """The name of the separator that the first line declares, if any, and the remaining text."""
    declaration = _DECLARED_SEPARATOR.match(text)
    if not declaration:
        return None, text
    names = {character: name for name, character in SEPARATOR_CHARACTERS.items()}
    return names.get(declaration[1]), text[declaration.end() :]


def _first_lines(text: str) -> str:
    lines = islice(io.StringIO(text, newline=None), _SAMPLE_LINES)
    return "".join(line[:_SAMPLE_LINE_LENGTH] for line in lines)


def _choose_separator(place: str, sample: str, dialog: ImportDialog) -> str:
    """The name of the separator that splits the sample best, or "none" for a single column."""
    scores = {name: _score(sample, name) for name in (*SEPARATOR_CHARACTERS, *SPACE_SEPARATORS)}
    best = max(scores, key=lambda name: scores[name])
    if scores[best] == _DOES_NOT_SPLIT:
        return "none"
    if best in SPACE_SEPARATORS and _is_grid_of_tabs(sample):
        best = "tab"  # the spaces are inside cells, as in a heading "Solar 100 MW"

    lines = [line.strip().strip('"') for line in sample.splitlines() if line.strip()]
    data_lines = [
        line for line in lines if is_value(line) or any(map(is_value, _rough_cells(line, best)))
    ]
    if not data_lines or not all(map(parse_number, data_lines)):
        return best

    # Every line of data, such as "1,700", could also be a single number.
    if len(lines) == 1 and _is_number_with_measure(lines[0]):
        return "none"
    if _is_clearly_columns(lines, data_lines, best):
        return best
    return "none" if _is_one_number_per_line(place, lines, data_lines, best, dialog) else best


def _is_grid_of_tabs(sample: str) -> bool:
    """Whether tabs alone separate the numbers, and every line has as many as the first."""
    rows = [line.strip().split("\t") for line in sample.splitlines() if line.strip()]
    if len(rows) < 2 or len(rows[0]) < 2 or any(len(row) != len(rows[0]) for row in rows):
        return False
    return not any(" " in cell.strip() for row in rows[1:] for cell in row)


def _score(sample: str, separator: str) -> float:
    """How many letters and digits end up in cells that are values or known headings."""
    try:
        rows = split_text(sample, separator, is_sample=True)
    except csv.Error:
        return _DOES_NOT_SPLIT
    if all(len(row) < 2 for row in rows):
        return _DOES_NOT_SPLIT
    understood = (
        str(cell) for row in rows for cell in row if is_value(cell) or definite_role(cell)
    )
    characters = sum(map(str.isalnum, "".join(understood)))
    return characters * _SPACE_WEIGHT if separator in SPACE_SEPARATORS else characters


def _rough_cells(line: str, separator: str) -> list[str]:
    """Split one line without regard to quoting."""
    return [cell.strip(' "') for cell in line.split(SEPARATOR_CHARACTERS.get(separator))]


def _is_number_with_measure(line: str) -> bool:
    number = parse_number(line)
    return number is not None and bool(number.measure)  # such as "850 MW"


def _is_clearly_columns(lines: list[str], data_lines: list[str], separator: str) -> bool:
    """Lines such as ``1,700`` are two cells under two headings, or if the first counts hours."""
    line_above = lines[max(lines.index(data_lines[0]) - 1, 0)]
    headings = _rough_cells(line_above, separator)
    if len(headings) > 1 and not any(map(is_value, headings)):
        if separator in SPACE_SEPARATORS:  # the words may be a title
            return sum(1 for word in headings if definite_role(word)) > 1
        return True
    if len(data_lines) == 1:
        return len(_rough_cells(data_lines[0], separator)) > 2
    first_cells = [_rough_cells(line, separator)[0] for line in data_lines]
    return first_cells[0] in ("0", "1") and all(
        cell.isdecimal() and next_cell == str(int(cell) + 1)
        for cell, next_cell in pairwise(first_cells)
    )


def _is_one_number_per_line(
    place: str, lines: list[str], data_lines: list[str], separator: str, dialog: ImportDialog
) -> bool:
    """Decide from the lengths of the lines, and ask the user if they do not tell."""
    fewest_cells = min(len(_rough_cells(line, separator)) for line in data_lines)
    has_one_heading = lines[0] not in data_lines
    if fewest_cells == 1 or has_one_heading:
        return True
    if fewest_cells > 2:
        return False
    question = f"Is a line such as {data_lines[0]!r} one number or two?"
    options = {"one": "One number", "two": "Two columns"}
    return dialog.ask("per-line", place, question, options) == "one"
