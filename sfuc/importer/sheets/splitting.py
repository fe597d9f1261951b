"""Split lines of text into cells, once the separator is known.

A separator is given by name: one of ``SEPARATOR_CHARACTERS``, one of ``SPACE_SEPARATORS``, or
"none" for a single column. ``delimited`` chooses it. Text separated by spaces is the hard case,
because the words of a heading such as ``Start cost ($)`` must be put together again.
"""

import csv
import io
import re
from itertools import groupby, islice, pairwise

from sfuc.formats.csv_files import unescape_formula
from sfuc.formats.limits import MAX_COLUMNS
from sfuc.importer.cells.headers import definite_role, parse_heading
from sfuc.importer.cells.numbers import Cell
from sfuc.importer.sheets.documents import latex_text
from sfuc.importer.sheets.sheet import is_value
from sfuc.importer.sheets.spaced_headings import (
    MAX_STACKED_LINES,
    divide_into_headings,
    divide_into_measures,
    stacked_headings,
)

# In order of preference, where two split a file equally well. Markdown tables have bars, and
# LaTeX tables have ampersands.
SEPARATOR_CHARACTERS = {"tab": "\t", "semicolon": ";", "bar": "|", "ampersand": "&", "comma": ","}
SPACE_SEPARATORS = ("wide space", "space")  # a wide space is two or more spaces, or a tab
_CSV_SEPARATORS = ("tab", "semicolon", "comma")  # with these, cells may be quoted

# These use Unicode's private characters, which real text does not contain.
_END_MARKER = "\ue000end"
_PROTECTED_SPACE = "\ue001"

# A line that only frames a table: a code fence, a LaTeX command, or a row of dashes.
_BORDER = re.compile(
    r"```\w*|~~~|\\(begin|end|[a-z]*rule|c?h?line)\b[^&]*|[-=+|: ]*[-=]{3}[-=+|: ]*"
)
_LATEX_ROW_END = re.compile(r"\\\\.*|\\hline")
_NUMBERED_NAME = re.compile(r"\b(unit|gen|generator|plant) (?=\d+\b)", re.IGNORECASE)  # "Unit 3"
_CAPTION = re.compile(r"(?i)(table|tab\.) \d+\b(?! +[-\d])")  # not a row of data
_MAX_WORDS_IN_HEADING = 4
_MAX_TABLES_FITTED = 20  # in one text; headings further down are split word by word
_ROWS_TO_ALIGN = 30


def split_text(text: str, separator: str, *, is_sample: bool = False) -> list[list[Cell]]:
    """Split text into rows of cells.

    Args:
        text: The lines to split.
        separator: The name of the separator.
        is_sample: Whether the text is only the start of a file, and so may end inside quotes.

    Returns:
        The rows. A border gives an empty row, so that the others keep their line numbers.

    Raises:
        csv.Error: A quotation mark is never closed, or a cell is too long.
    """
    if separator in _CSV_SEPARATORS:
        rows = _split_csv(text, SEPARATOR_CHARACTERS[separator], is_sample=is_sample)
    else:
        indented = [line.rstrip() for line in io.StringIO(text, newline=None)]
        lines = [line.lstrip() for line in indented]
        if separator in SPACE_SEPARATORS:
            rows = _split_at_spaces(lines, separator)
            _fit_headings_to_data(indented, rows)
        else:
            rows = [_split_line(line, separator) for line in lines]
    return [
        [] if _is_border_row(row) else [unescape_formula(cell.strip()) for cell in row]
        for row in rows
    ]


def possible_heading_splits(line: str) -> list[list[str]]:
    """Each way to split ``line``, such as a comment in code, into headings; likeliest first."""
    line = line.strip(" \t%#[];")[:4000]
    at_tabs = re.split(r"\s*\t\s*", line)
    at_punctuation = re.split(r"\s*[,|;]\s*", line)
    at_wide_spaces = re.split(r"\s{2,}", line)
    at_spaces_not_before_brackets = re.split(r"\s+(?![(\[\s])", line)
    into_phrases = _group_words(line.split())
    return [at_tabs, at_punctuation, at_wide_spaces, at_spaces_not_before_brackets, into_phrases]


def _is_border_row(row: list[str]) -> bool:
    return len(row) == 1 and len(row[0]) > 2 and bool(_BORDER.fullmatch(row[0][:200]))


def _is_border_line(line: str) -> bool:
    return bool(_BORDER.fullmatch(line[:400]))


def _split_csv(text: str, delimiter: str, *, is_sample: bool) -> list[list[str]]:
    # The csv module accepts an unclosed quote silently. It shows by swallowing the end marker.
    lines = io.StringIO(f"{text}\n{_END_MARKER}", newline="")
    *rows, last_row = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    if last_row != [_END_MARKER] and not is_sample:
        raise csv.Error
    return rows


def _split_line(line: str, separator: str) -> list[str]:
    """A line of a single column, of a Markdown table, or of a LaTeX table."""
    if separator == "none":
        return [line.strip('"')]
    if _is_border_line(line):
        return []
    if separator == "bar":
        cells = line.removeprefix("|").removesuffix("|").split("|")
        return [cell.strip(" *`") for cell in cells]
    if "&" not in line:
        return [_LATEX_ROW_END.sub("", line)]
    return [latex_text(cell) for cell in _LATEX_ROW_END.sub("", line).split("&")]


def _split_at_spaces(lines: list[str], separator: str) -> list[list[str]]:
    # Such text is often copied from code, with comment signs and semicolons.
    lines = ["" if _is_border_line(line) else line.lstrip("#% ").rstrip(";") for line in lines]
    if separator == "wide space":
        return [re.split(r"\s{2,}|\t", line) for line in lines]
    # "Unit 3" is one name. If it occurs only once, it starts the heading row "Unit 1 2 3".
    if sum(len(_NUMBERED_NAME.findall(line)) for line in lines) > 1:
        lines = [_NUMBERED_NAME.sub(rf"\1{_PROTECTED_SPACE}", line) for line in lines]
    rows = []
    for line in lines:
        words = [word.replace(_PROTECTED_SPACE, " ") for word in line.split(" ") if word]
        rows.append([line] if _CAPTION.match(line) else _group_words(words))
    return rows


def _fit_headings_to_data(lines: list[str], rows: list[list[str]]) -> None:
    """Split the text above each table again, if it does not have a cell for each column."""
    numbers = (number for number, row in enumerate(rows) if any(row))
    runs = groupby(numbers, key=lambda number: any(map(is_value, rows[number])))
    blocks = [(is_data, list(run)) for is_data, run in islice(runs, 2 * _MAX_TABLES_FITTED)]
    for (_, above), (is_data, data) in pairwise(blocks):
        if is_data and not _stack_headings(lines, rows, above, data):
            _join_words_of_names(rows, above, data)
            _divide_headings(rows, above, data)


def _stack_headings(
    lines: list[str], rows: list[list[str]], above: list[int], data: list[int]
) -> bool:
    """Join headings that are aligned over several lines; return whether there were any."""
    nearest_first = above[::-1][:MAX_STACKED_LINES]
    headings, line_count = stacked_headings(
        [re.sub(r"^(\s*)[#%]", r"\1 ", lines[number]) for number in nearest_first],
        [lines[number] for number in data[:_ROWS_TO_ALIGN]],
    )
    stacked = nearest_first[:line_count]
    if len(headings) != len(rows[data[0]]):
        return False
    if all(len(rows[number]) == len(headings) for number in stacked):
        return False  # each line is a full row of cells, which are combined like any others
    for number in stacked:
        rows[number] = []
    rows[stacked[0]] = headings
    return True


def _join_words_of_names(rows: list[list[str]], above: list[int], data: list[int]) -> None:
    """Join the words before the numbers, as in ``Big Creek 40 160``, if they are one column."""
    value_counts = {sum(map(is_value, rows[number])) for number in data[:_ROWS_TO_ALIGN]}
    if len(value_counts) > 1:
        return
    value_count = value_counts.pop()
    if all(len(rows[number]) <= value_count + 1 for number in data):
        return
    headings = rows[above[-1]]
    widths = {len(rows[number]) for number in data}
    # Rows that differ in width may match the number of words in the headings only by chance.
    fit_as_they_are = widths == {len(headings)}
    one_heading_for_names = len(headings) == value_count + 1 or (
        not fit_as_they_are and divide_into_headings(" ".join(headings), value_count + 1)
    )
    if not one_heading_for_names or any(map(is_value, headings)):
        return
    for number in data:
        words, values = rows[number][:-value_count], rows[number][-value_count:]
        if words and all(map(is_value, values)) and not any(map(is_value, words)):
            rows[number] = [" ".join(words), *values]


def _divide_headings(rows: list[list[str]], above: list[int], data: list[int]) -> None:
    """Divide the line of headings, and any line of units of measure under it, among the columns."""
    width = len(rows[data[0]])
    # Where a table is printed in parts side by side, the last part may be a row shorter.
    last_width = len(rows[data[-1]])
    ends_short = 1 < last_width < width and width % last_width == 0
    if any(len(rows[number]) != width for number in (data[:-1] if ends_short else data)):
        return
    heading_line = above[-1]
    last_line = " ".join(rows[heading_line])
    if len(above) > 1 and last_line[0] in "([":
        heading_line = above[-2]
        measures = divide_into_measures(last_line)
        if len(measures) == width:
            rows[above[-1]] = measures
        elif len(measures) == width - 1 and definite_role(rows[heading_line][0]) in (
            "name",
            "hour",
        ):
            rows[above[-1]] = ["", *measures]
    if len(rows[heading_line]) != width:
        headings = divide_into_headings(" ".join(rows[heading_line]), width)
        rows[heading_line] = headings or rows[heading_line]
    if ends_short and rows[heading_line] == rows[heading_line][:last_width] * (width // last_width):
        rows[data[-1]] += [""] * (width - last_width)


def _group_words(words: list[str]) -> list[str]:
    """The cells of a line: the words of each heading, or of the label before numbers, joined."""
    words = [part for word in words for part in word.split("\t") if part]
    if len(words) > _MAX_WORDS_IN_HEADING * MAX_COLUMNS:
        return words  # too many to be headings
    for first_value, word in enumerate(words):
        if is_value(word):
            label = " ".join(words[:first_value])
            return [label, *words[first_value:]] if definite_role(label) else words
    return _group_into_headings(words)


def _group_into_headings(words: list[str]) -> list[str]:
    """From the left, take the longest run of words that is one heading, with its brackets."""
    headings: list[str] = []
    while words:
        lengths = range(min(len(words), _MAX_WORDS_IN_HEADING), 1, -1)
        length = next((length for length in lengths if _is_one_heading(words[:length])), 1)
        phrase = " ".join(words[:length])
        words = words[length:]
        if headings and phrase[0] in "([":
            headings[-1] += f" {phrase}"
        else:
            headings.append(phrase)
    return headings


def _is_one_heading(words: list[str]) -> bool:
    role = definite_role(" ".join(words))
    if not role or any(word[0] in "([" for word in words):
        return False
    word_roles = [parse_heading(word, "units").role for word in words]
    if all(word_roles):  # each word is a heading by itself
        return False
    # "Unit Max Power" is two headings, although "unit" may be a filler in any one heading.
    return word_roles[0] != "name" or role == "name"
