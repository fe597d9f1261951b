"""Split text into cells: CSV with any separator, or a table copied from a paper or a page."""

import csv
import io
import re
from itertools import islice, pairwise

from sfuc.formats.csv_files import unguard
from sfuc.formats.limits import MAX_COLUMNS, check_cells, check_rows, refusal
from sfuc.importer.cells.headers import definite_role, parse_heading
from sfuc.importer.cells.numbers import Cell, parse_number
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.sheet import Sheet, is_value

# In order of preference, where two split a file equally well.
_SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "ampersand": "&", "comma": ","}
_SPACED = ("wide space", "space")
_END = "\ue000end"
_DECORATION = re.compile(
    r"```\w*|~~~|\\(begin|end|[a-z]*rule|c?h?line)\b[^&]*|[-=+|: ]*[-=]{3}[-=+|: ]*"
)
_ARRAY = re.compile(
    r"(?:[\w.]{1,40} ?= ?)?(?:[\w.]{1,40}\()?\[([-+\d\s.,;eE\[\]]*)\]\)?;?"
)  # from code
_LISTED = re.compile(r"([^\d:=\n]{1,40}?) *[:=]([^\n]+)")  # "Load: 850, 900"
_NUMBERED = re.compile(r"\b(unit|gen|generator|plant) (?=\d+\b)", re.IGNORECASE)


def text_sheet(place: str, name: str, text: str, interview: Interview) -> Sheet:
    """The text as cells, split in the way that yields the most numbers and known headings."""
    check_size(place, text)
    listed = _LISTED.fullmatch(text.strip())
    if listed and parse_heading(listed[1], "load") == ("demand", "", ""):
        text = listed[2].strip()
    if (array := _ARRAY.fullmatch(text.strip())) and re.search(r"\d", array[1]):
        rows_only = re.sub(r"\]\s*,?\s*\[|;", "\n", re.sub(r",\s*\n(?!\s*\[)", ", ", array[1]))
        lines = (" ".join(re.findall(r"[^\s,\[\]]+", line)) for line in rows_only.splitlines())
        return Sheet(place, name, _split("\n".join(filter(None, lines)), "space"), "space")
    separator = None
    if declared := re.match(r'"?sep=(.)"?[,;]*(?=[\r\n])', text):
        separator = next((k for k, mark in _SEPARATORS.items() if mark == declared[1]), None)
        text = text[declared.end() :]
    if separator is None:
        sample = "".join(line[:20_000] for line in islice(io.StringIO(text, newline=None), 120))
        separator = _best_separator(place, sample, interview)
    try:
        rows = _split(text, separator)
    except csv.Error:
        raise refusal(
            place, "a quotation mark is never closed, or a cell is far too long"
        ) from None
    check_cells(place, sum(map(len, rows)))
    return Sheet(place, name, rows, separator)


def check_size(place: str, text: str) -> None:
    """Refuse too much text, by a rough count, before the work of splitting it."""
    check_rows(place, max(map(text.count, "\n\r")))
    check_cells(place, max(map(text.count, "\t;|&, ")) // 2)


def heading_words(line: str) -> list[list[str]]:
    """The ways in which a line of headings, such as a comment in code, may be split."""
    line = line.strip(" \t%#[];")[:4000]
    marks = (r"\s*\t\s*", r"\s*[,|;]\s*", r"\s{2,}", r"\s+(?![(\[\s])")
    return [*(re.split(mark, line) for mark in marks), _phrases(line.split())]


def _best_separator(place: str, sample: str, interview: Interview) -> str:
    def score(separator: str) -> float:
        try:
            rows = _split(sample, separator, whole=False)
        except csv.Error:
            return -1
        if all(len(row) < 2 for row in rows):
            return -1
        good = (str(c) for row in rows for c in row if is_value(c) or definite_role(c))
        # Spaces are inside titles and names too, so they must do clearly better.
        return sum(map(str.isalnum, "".join(good))) * (1 - 0.2 * (separator in _SPACED))

    scores = {separator: score(separator) for separator in (*_SEPARATORS, *_SPACED)}
    best = max(scores, key=scores.__getitem__)
    lines = [line.strip().strip('"') for line in sample.splitlines() if line.strip()]
    data = [line for line in lines if is_value(line) or any(map(is_value, _cells(line, best)))]
    if scores[best] < 0 or not data:
        return "none" if scores[best] < 0 else best
    if not all(map(parse_number, data)):
        return best
    if len(lines) == 1 and (number := parse_number(lines[0])) and number.measure:  # "850 MW"
        return "none"
    return (
        best if _is_table(lines, data, best) else _one_column(place, lines, data, best, interview)
    )


def _cells(line: str, separator: str) -> list[str]:
    return [cell.strip(' "') for cell in line.split(_SEPARATORS.get(separator))]


def _is_table(lines: list[str], data: list[str], separator: str) -> bool:
    """Lines such as ``1,700`` are two cells under two headings, or where the first counts hours."""
    above = _cells(lines[max(lines.index(data[0]) - 1, 0)], separator)
    if len(above) > 1 and not any(map(is_value, above)):
        return separator not in _SPACED or sum(bool(definite_role(word)) for word in above) > 1
    if len(data) == 1:
        return len(_cells(data[0], separator)) > 2
    firsts = [_cells(line, separator)[0] for line in data]
    counts = all(a.isdecimal() and b == str(int(a) + 1) for a, b in pairwise(firsts))
    return counts and firsts[0] in ("0", "1")


def _one_column(
    place: str, lines: list[str], data: list[str], separator: str, interview: Interview
) -> str:
    widths = {len(_cells(line, separator)) for line in data}
    if 1 in widths or lines[0] not in data:
        return "none"
    if min(widths) > 2:
        return separator
    question = f"Is a line such as {data[0]!r} one number or two?"
    options = {"one": "One number", "two": "Two columns"}
    return "none" if interview.ask("per-line", place, question, options) == "one" else separator


def _split(text: str, separator: str, *, whole: bool = True) -> list[list[Cell]]:
    if separator in ("tab", "semicolon", "comma"):
        lines = io.StringIO(f"{text}\n{_END}", newline="")
        reader = csv.reader(lines, delimiter=_SEPARATORS[separator], skipinitialspace=True)
        *rows, last = reader
        if whole and last != [_END]:
            raise csv.Error
    else:
        plain = [line.strip() for line in io.StringIO(text, newline=None)]
        if separator in _SPACED:
            rows = _spaced_rows(plain, separator)
        else:
            rows = [_ruled_row(line, separator) for line in plain]
    # A rule or a code fence is no row at all; it keeps its place so that lines count rightly.
    return [
        [] if len(row) == 1 and len(row[0]) > 2 and _DECORATION.fullmatch(row[0][:200])
        else [unguard(cell.strip()) for cell in row]
        for row in rows
    ]  # fmt: skip


def _ruled_row(line: str, separator: str) -> list[str]:
    """A line of a Markdown or LaTeX table, or a whole line as one cell."""
    if separator == "none":
        return [line.strip('"')]
    if _DECORATION.fullmatch(line[:400]):
        return []
    if separator == "bar":
        return [cell.strip(" *`") for cell in line.removeprefix("|").removesuffix("|").split("|")]
    cells = re.sub(r"\\\\.*|\\hline|\\textbf|(?<!\\)\$|[{}]", "", line).split("&")
    return [re.sub(r"\\([$%])", r"\1", cell) for cell in cells]


def _spaced_rows(lines: list[str], separator: str) -> list[list[str]]:
    lines = ["" if _DECORATION.fullmatch(line[:400]) else line.lstrip("#% ") for line in lines]
    lines = [line.rstrip(";") for line in lines]
    if separator == "wide space":
        return [re.split(r"\s{2,}|\t", line) for line in lines]
    # "Unit 3" is one name, unless it opens the lone heading row "Unit 1 2 3".
    if sum(len(_NUMBERED.findall(line)) for line in lines) > 1:
        lines = [_NUMBERED.sub("\\1\ue001", line) for line in lines]
    return [_phrases([w.replace("\ue001", " ") for w in line.split(" ") if w]) for line in lines]


def _phrases(words: list[str]) -> list[str]:
    """Join the words of each heading, or of the label before a row's numbers."""
    words = [part for word in words for part in word.split("\t") if part]
    if len(words) > 4 * MAX_COLUMNS:
        return words  # too many for headings
    first = next((k for k, word in enumerate(words) if is_value(word)), None)
    if first is not None:
        label = " ".join(words[:first])
        return [label, *words[first:]] if definite_role(label) else words
    cells: list[str] = []
    while words:
        sizes = range(min(len(words), 4), 1, -1)
        size = next((k for k in sizes if _is_heading(words[:k])), 1)
        phrase, words = " ".join(words[:size]), words[size:]
        if cells and phrase[0] in "([":
            cells[-1] += f" {phrase}"
        else:
            cells.append(phrase)
    return cells


def _is_heading(words: list[str]) -> bool:
    # "Unit Pmax" would pass for one heading, since "unit" may stand in any of them.
    named = [parse_heading(word, "units").role for word in words]
    apart = all(named) or (named[0] == "name" and definite_role(" ".join(words)) != "name")
    bracketed = any(word[0] in "([" for word in words)
    return bool(definite_role(" ".join(words))) and not apart and not bracketed
