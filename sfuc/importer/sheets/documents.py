"""Find the tables in a Markdown or LaTeX document.

Both mark where a table is, so no separator has to be guessed. Each row of a table becomes a row of
cells, without its markup. Each line of prose becomes a single cell, which is read as a title or a
note. Rows keep their line numbers, except where several are written on one line.
"""

import re
from collections.abc import Iterator
from itertools import groupby

from sfuc.formats.limits import MAX_COLUMNS, check_cells
from sfuc.importer.cells.numbers import Cell
from sfuc.importer.sheets.sheet import Sheet, is_value, too_many_columns

_Grid = list[list[Cell]]

_MAX_CELL_LENGTH = 2000  # characters; markup is not removed from longer text

# The line under a Markdown table's headings, such as "|---|:--:|".
_MARKDOWN_RULE = re.compile(r"\|? *+:?-++:? *+(?:\| *+:?-++:? *+)++\|?")
_MARKDOWN_BAR = re.compile(r"(?<!\\)\|")
# Two dollar signs enclose mathematics unless they look like currency, as in "($/h)" or "$5-$9".
_MARKDOWN_MATH = re.compile(r"(?<!\\)\$(?![\s/)\]])((?:\\\$|[^$])+?)(?<![\s\\])\$(?!\d)")
_MARKDOWN_REPLACEMENTS = {
    r"(?i)<br ?/?>|&nbsp;": " ",
    r"(?i)<sup>": "^",
    r"(?i)</?(sub|sup|b|i|em|strong)>|\*\*|`": "",
    r"\\([|$%_*#])": r"\1",
}

_ARGUMENT = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"  # in braces, which may nest twice
_OPTION = r"(?:\[[^\[\]]*+\])?"
# The start of a table, with its column specification. Some kinds have a width before that.
_TABULAR_START = (
    rf"\\begin\{{(?:(?:tabular[*xy]|xltabular)\}}\s*{_ARGUMENT}|(?:tabular|longtable|tblr)\}})"
    rf"\s*{_OPTION}\s*{_ARGUMENT}"
)
_TABULAR_END = r"\\end\{(?:tabular[*xy]?|xltabular|longtable|tblr)\}"
_LATEX_TOKEN = re.compile(
    rf"(?P<open>{_TABULAR_START}|\{{)|(?P<close>{_TABULAR_END}|\}})|(?P<cell_end>&)"
    r"|(?P<row_end>\\\\\*?(?:\[[-\d. ]+[a-z]{2}\])?|\\tabularnewline)|\\."
)
_LATEX_COMMENT = re.compile(r"(?m)(?<!\\)%.*")
_LATEX_FLOAT = re.compile(r"\\(begin|end)\{table\*?\}")
_LATEX_CAPTION = re.compile(rf"\\caption{_OPTION}({_ARGUMENT})")
_LATEX_SPAN = re.compile(r"\\multicolumn\s*\{(\d{1,4})\}")
_LATEX_RULES = re.compile(
    rf"\\(?:hline|(?:top|mid|bottom)rule|addlinespace|end(?:first)?head|end(?:last)?foot){_OPTION}"
    rf"|\\(?:cline|cmidrule|hhline|noalign|rowcolor|label){_OPTION}(?:\(\w*\))?{_ARGUMENT}"
)
_LATEX_REPLACEMENTS = {  # in this order
    rf"{_TABULAR_START}|{_TABULAR_END}|\\\\|\\newline|\\[ ,;:]|~": " ",
    rf"\\(?:multicolumn|multirow){_OPTION}\s*{_ARGUMENT}\s*(?:{_ARGUMENT}|\*)": "",
    rf"\\(?:cellcolor|textcolor|color|parbox|rotatebox|cite|footnote){_OPTION}{_ARGUMENT}": "",
    r"\\(?:text(?:bf|it|rm|sc|sf|tt|subscript)?|math(?:rm|bf|it)|emph|bf|it|rm|bfseries|centering"
    rf"|makecell|thead|shortstack|mbox|num|si|SI|qty|unit|caption)(?![a-zA-Z]){_OPTION}": "",
    r"\\textsuperscript": "^",
    r"\\times(?![a-zA-Z])": "×",
    r"\\euro(?![a-zA-Z])": "€",
    r"(?<!\\)\$|\\[()!]|[{}]": "",
    r"\\([$%&_#])": r"\1",
}


def document_sheet(place: str, name: str, text: str) -> Sheet | None:
    """Read text as a Markdown or LaTeX document. Raises ``CaseError`` if it is too large.

    Args:
        place: Where the text came from, for messages.
        name: The name to give the sheet.
        text: The whole text, with ``\\n`` as the line ending.

    Returns:
        Its cells, or ``None`` unless it has a marked table with numbers in it.
    """
    for separator, read_rows in (("ampersand", _latex_rows), ("bar", _markdown_rows)):
        rows = read_rows(place, text)
        if any(len(row) > 1 and any(map(is_value, row)) for row in rows):
            return Sheet(place, name, rows, separator=separator)
    return None


def latex_text(source: str) -> str:
    """What the LaTeX ``source`` of one cell prints. Symbols such as ``\\alpha`` are kept."""
    if len(source) < _MAX_CELL_LENGTH:
        for pattern, replacement in _LATEX_REPLACEMENTS.items():
            source = re.sub(pattern, replacement, source)
    return " ".join(source.split())


def _prose_row(line: str) -> list[Cell]:
    return [line] if line else []


def _markdown_rows(place: str, text: str) -> _Grid:
    if "|" not in text:
        return []
    lines = [line.strip() for line in text.split("\n")]
    rows: _Grid = []
    has_table = False
    for has_bars, group in groupby(lines, key=lambda line: "|" in line):
        block = list(group)
        rule = next((line for line in block[:2] if _MARKDOWN_RULE.fullmatch(line)), None)
        has_table = has_table or rule is not None
        for position, line in enumerate(block):
            if line == rule and (position < 2 or "---" in line):
                rows.append([])
            elif has_bars and (rule or line.startswith("|")):
                cells = _MARKDOWN_BAR.split(line.removeprefix("|").removesuffix("|"))
                rows.append([_markdown_text(cell) for cell in cells])
            else:
                rows.append(_prose_row(_markdown_text(line.lstrip("#>`~=- "))))
    if not has_table:
        return []
    check_cells(place, sum(map(len, rows)))
    return rows


def _markdown_text(source: str) -> str:
    if len(source) < _MAX_CELL_LENGTH and re.search(r"[$<&*`\\]", source):
        source = _MARKDOWN_MATH.sub(lambda math: latex_text(math[1]), source)
        for pattern, replacement in _MARKDOWN_REPLACEMENTS.items():
            source = re.sub(pattern, replacement, source)
    return source.strip(" \t*")


def _latex_rows(place: str, text: str) -> _Grid:
    if not re.search(_TABULAR_START, text):
        return []
    text = _LATEX_COMMENT.sub("", text)
    rows: _Grid = []
    cell_count = 0
    line, counted_to = 0, 0
    for position, cells in _latex_parts(place, text):
        line += text.count("\n", counted_to, position)
        counted_to = max(counted_to, position)
        rows += [[] for _ in range(line - len(rows))]
        rows.append(cells)
        cell_count += len(cells)
        check_cells(place, cell_count)
    return rows


def _latex_parts(place: str, text: str) -> Iterator[tuple[int, list[Cell]]]:
    """Each line of prose, caption and row of a table, with its position in the text."""
    starts = re.compile(_TABULAR_START)
    position = 0
    while start := starts.search(text, position):
        yield from _latex_prose(text, position, start.start())
        rows, end = _tabular_rows(place, text, start.end())
        caption = _caption_of(text[position : start.start()], text[end : end + _MAX_CELL_LENGTH])
        if caption:
            yield start.start(), [caption]
        yield from rows
        position = end
    yield from _latex_prose(text, position, len(text))


def _latex_prose(text: str, start: int, end: int) -> Iterator[tuple[int, list[Cell]]]:
    """The lines that begin with a word. The others are commands or mathematics."""
    for line in re.compile(r"(?m)^[ \t]*[^\W\d_]{2}.*").finditer(text, start, end):
        yield line.start(), [latex_text(line[0])]


def _caption_of(before: str, after: str) -> str:
    """The caption in the same float as a table, whether it is above or below."""
    above, below = _LATEX_FLOAT.split(before)[-1], _LATEX_FLOAT.split(after)[0]
    caption = _LATEX_CAPTION.search(above[-_MAX_CELL_LENGTH:]) or _LATEX_CAPTION.search(below)
    return latex_text(_LATEX_RULES.sub("", caption[1])) if caption else ""


def _tabular_rows(place: str, text: str, start: int) -> tuple[list[tuple[int, list[Cell]]], int]:
    """The rows of the table whose body begins at ``start``, and the position of its end."""
    rows = []
    cells: list[Cell] = []
    depth = 0  # a line break inside braces or an inner table belongs to one cell
    for token in _LATEX_TOKEN.finditer(text, start):
        if token["open"]:
            depth += 1
        elif token["close"] and depth > 0:
            depth -= 1
        elif token.lastgroup and depth == 0:
            cells += _latex_cells(text[start : token.start()])
            start = token.end()
            if len(cells) > MAX_COLUMNS:
                raise too_many_columns(place)
            if not token["cell_end"]:
                if any(cells):
                    rows.append((token.start(), cells))
                cells = []
            if token["close"]:
                return rows, token.end()
    # The table is cut short. Its last row is kept, so that a missing cell is reported.
    cells += _latex_cells(text[start:])
    if any(cells):
        rows.append((len(text), cells))
    return rows, len(text)


def _latex_cells(source: str) -> list[Cell]:
    """A cell's text, and a blank for each further column that it spans."""
    span = _LATEX_SPAN.search(source)
    blanks: list[Cell] = ["" for _ in range(int(span[1]) - 1)] if span else []
    return [latex_text(_LATEX_RULES.sub("", source)), *blanks]
