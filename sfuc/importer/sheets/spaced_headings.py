"""Put together the headings of a table whose cells are separated only by spaces.

Text that is copied from a PDF loses the borders between headings of several words:

    Unit P min (MW) P max (MW) No load cost ($)

The rows below show how many headings there must be, and ``divide_into_headings`` finds them.
Text in a fixed-width font keeps its alignment, but may spread a heading over several lines:

            No-load       Minimum time
    Unit    cost ($/h)    Up      Down

There ``stacked_headings`` gives each column the words that stand above it.
"""

import re
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from sfuc.importer.cells.headers import definite_role, parse_heading, without_brackets

MAX_STACKED_LINES = 4

_MAX_WORDS_IN_LINE = 100
_MAX_WORDS_IN_HEADING = 7
_TAB_WIDTHS = (4, 8)
_MAX_OFFSET = 2  # characters between a heading and the nearest edge of its numbers
_PHRASE = re.compile(r"\S+(?: \S+)*")  # words with single spaces between them
_WORD_OR_BRACKET = re.compile(r"\([^()]*\)(?!\S)|\[[^\[\]]*\](?!\S)|\S+")

_Span = tuple[int, int]  # the first position in a line, and the one after the last
_Division = tuple[str, ...]


def divide_into_headings(line: str, count: int) -> list[str] | None:
    """Divide ``line`` into ``count`` headings, so that as many as possible are known.

    Returns:
        The headings; ``None`` if two divisions are equally good, or fewer than two are known.
    """
    words = _WORD_OR_BRACKET.findall(line)
    if not count <= len(words) <= _MAX_WORDS_IN_LINE:
        return None

    @cache
    def best_two(start: int, remaining: int) -> list[tuple[int, _Division]]:
        """The best divisions of the words from ``start``, each with its number of known ones."""
        if start == len(words) or remaining == 0:
            return [(0, ())] if start == len(words) and remaining == 0 else []
        divisions = [
            (known + int(_is_known(heading)), (heading, *rest))
            for end, heading in _headings_from(words, start)
            for known, rest in best_two(end, remaining - 1)
        ]
        return sorted(divisions, reverse=True)[:2]

    divisions = best_two(0, count)
    if not divisions:
        return None
    known, headings = divisions[0]
    is_tie = len(divisions) > 1 and divisions[1][0] == known
    return None if is_tie or known < 2 else list(headings)


def divide_into_measures(line: str) -> list[str]:
    """The cells of a ``line`` of units such as ``(t) D (MW) (h)``. Each ends with its bracket."""
    return [cell.strip() for cell in re.findall(r"[^()\[\]]*+[(\[][^()\[\]]*+[)\]]|.+", line)]


def _headings_from(words: list[str], start: int) -> list[tuple[int, str]]:
    """Each heading that could begin at ``start``, after the index of the word that follows it."""
    if words[start][0] in "([":
        return []
    headings = []
    for end in range(start + 1, min(start + _MAX_WORDS_IN_HEADING, len(words)) + 1):
        follows_a_bracket = end - start > 1 and words[end - 2][-1] in ")]"
        if follows_a_bracket and words[end - 1][0] not in "([":
            break
        headings.append((end, " ".join(words[start:end])))
    return headings


def _is_known(heading: str) -> bool:
    role = parse_heading(heading, "units").role or definite_role(heading)
    first_word, *other_words = without_brackets(heading).split() or [""]
    # "Unit P" is not one heading, although "unit" may be a filler in any.
    takes_the_names = bool(other_words) and parse_heading(first_word, "units").role == "name"
    return role == "name" or (role is not None and not takes_the_names)


def stacked_headings(
    lines_above: Sequence[str], data_lines: Sequence[str]
) -> tuple[list[str], int]:
    """Read headings that are spread over several lines, by their positions.

    Args:
        lines_above: The text above the data, the nearest line first. Comment signs are blanked.
        data_lines: The first rows of the table, with nothing in them but cells and spaces.

    Returns:
        A heading for each column, and the number of lines that they take up. There are no
        headings unless at least two lines are aligned with the columns.
    """
    for tab_width in _TAB_WIDTHS:
        columns = _column_spans([line.expandtabs(tab_width) for line in data_lines])
        layers: list[list[str]] = []  # for each line from the top, its text above each column
        for line in lines_above[:MAX_STACKED_LINES]:
            layer = _text_above_columns(line.expandtabs(tab_width), columns)
            if layer is None:
                break
            layers.insert(0, layer)
        headings = _join_layers(layers)
        if len(layers) > 1 and all(headings[1:]) and sum(map(_is_known, headings)) > 1:
            return headings, len(layers)
    return [], 0


def _column_spans(lines: list[str]) -> list[_Span]:
    """Where each column is; nothing if the lines are not aligned, with wide gaps."""
    rows = [[phrase.span() for phrase in _PHRASE.finditer(line)] for line in lines]
    if len({len(row) for row in rows}) != 1:
        return []
    spans = [
        (min(start for start, _ in column), max(end for _, end in column))
        for column in zip(*rows, strict=True)
    ]
    are_apart = all(left[1] < right[0] for left, right in pairwise(spans))
    return spans if are_apart and len(spans) > 1 else []


def _text_above_columns(line: str, columns: list[_Span]) -> list[str] | None:
    """The phrase above each column; ``None`` for a title, or a line that is not aligned."""
    phrases = list(_PHRASE.finditer(line))
    if not columns or not re.search(r"[^\W\d]|[$%]", line):
        return None
    if len(phrases) == 1 and phrases[0].start() < columns[0][1]:
        return None
    texts = ["" for _ in columns]
    for phrase in phrases:
        gaps = [max(start - phrase.end(), phrase.start() - end) for start, end in columns]
        below = [column for column, gap in enumerate(gaps) if gap < 0]
        below = below or [column for column, gap in enumerate(gaps) if gap <= _MAX_OFFSET]
        if not below or any(texts[column] for column in below):
            return None
        for column in below:
            texts[column] = phrase[0]
    return texts


def _join_layers(layers: list[list[str]]) -> list[str]:
    """Join each column's words. A group's title is also tried on the columns to its right."""
    headings = []
    group: Sequence[str] = ()
    for stack in zip(*layers, strict=True):
        heading = " ".join(filter(None, stack))
        depth = next((index for index, text in enumerate(stack) if text), 0)
        with_group = " ".join([*filter(None, group[:depth]), heading])
        if not _is_known(heading) and _is_known(with_group):
            heading = with_group
        else:
            group = stack
        headings.append(heading)
    return headings
