"""Parse a MATLAB file that only assigns constants, as a MATPOWER case does.

Nothing in the file is ever run. Any statement other than ``name = constant`` is refused, because
it might change the data. As in MATLAB, nothing after the end of the first function counts.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from sfuc.case import CaseError
from sfuc.formats.limits import check_cells, refusal

# Replaces the "..." and the newline of a continued line, so that lines can still be counted.
_CONTINUATION = "\v"
_STRING = r"""'(?:[^'\n]|'')*+'|"[^"\n]*+\""""
# Strings are matched too, so that a % inside one does not begin a comment.
_COMMENT_OR_CONTINUATION = re.compile(rf"(?P<string>{_STRING})|[%#].*|(?P<dots>\.\.\..*\n)")
_STATEMENT = re.compile(
    rf"""(?P<function>function\b.*) | (?P<end>(?:end|endfunction|return)\b)
    | (?P<name>[A-Za-z][\w.]*+) [ \t\v]*+ = [ \t\v]*+
      (?P<value> \[[^\]]*+\]                      # a matrix
               | \{{(?:{_STRING}|[^}}'"])*+\}}    # a cell array
               | {_STRING}
               | [-+.\w]++                        # a number
      ) (?=[ \t\v]*+(?:[;,\n]|\Z))                # with no operator after it
    """,
    re.VERBOSE,
)
_NOT_A_SEPARATOR = re.compile(r"[^\s;,]")
_NUMBER = re.compile(r"[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?|[Ii]nf|NaN|nan)")


@dataclass(frozen=True)
class MatlabConstant:
    """The right side of an assignment. It is parsed only when its value is asked for."""

    place: str  # the name of the file
    name: str  # the left side, such as mpc.bus
    line: int  # where the assignment begins, counted from 1
    source: str  # the right side as written, without comments

    @property
    def is_text(self) -> bool:
        """Whether it is a string or a cell array."""
        return self.source[0] in "{'\""

    def matrix(self) -> list[list[float]]:
        """The value as rows of numbers, all of one length. A single number is a 1 by 1 matrix."""
        rows: list[list[float]] = []
        for line, entries in self._rows():
            for entry in entries:
                if not _NUMBER.fullmatch(entry):
                    raise self._fault(line, f"{entry[:30]!r} is not a plain number")
            if rows and len(entries) != len(rows[0]):
                message = f"this row has {len(entries)} numbers, but the first has {len(rows[0])}"
                raise self._fault(line, message)
            rows.append([float(entry) for entry in entries])
            check_cells(self.place, len(rows) * len(entries))
        return rows

    def labels(self) -> list[str]:
        """The first string of each row of a cell array."""
        quoted = re.findall(rf"({_STRING})(?:{_STRING}|[^;\n])*+", self.source)
        return [text[1:-1].replace("''", "'").strip() for text in quoted]

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        """The line number and the entries of each row of a matrix."""
        line = self.line
        for text in self.source.strip("[]").split("\n"):
            for row in text.split(";"):
                if entries := row.replace(",", " ").split():
                    yield line, entries
            line += 1 + text.count(_CONTINUATION)

    def _fault(self, line: int, message: str) -> CaseError:
        return refusal(self.place, f"line {line}, in {self.name}: {message}")


def read_constants(place: str, text: str) -> dict[str, MatlabConstant]:
    """The last value assigned to each name in ``text``, the content of the file ``place``.

    Raises:
        CaseError: At the first statement that does not assign a constant.
    """
    code = _COMMENT_OR_CONTINUATION.sub(_without_comment, _without_block_comments(text))
    constants: dict[str, MatlabConstant] = {}
    line = 1
    previous_start = previous_end = 0
    while first_character := _NOT_A_SEPARATOR.search(code, previous_end):
        start = first_character.start()
        line += code.count("\n", previous_start, start)
        line += code.count(_CONTINUATION, previous_start, start)
        statement = _STATEMENT.match(code, start)
        if statement is None:
            excerpt = " ".join(code[start : start + 50].partition("\n")[0].split())
            raise refusal(
                place,
                f"line {line} ({excerpt}) is code or is cut short, and sfuc runs no code. "
                "MATPOWER's savecase writes a case as plain numbers",
            )
        if statement["end"] or (statement["function"] and constants):
            break
        if name := statement["name"]:
            constants[name] = MatlabConstant(
                place=place, name=name, line=line, source=statement["value"]
            )
        previous_start, previous_end = statement.span()
    return constants


def _without_comment(match: re.Match[str]) -> str:
    if match["dots"]:
        return _CONTINUATION
    return match["string"] or ""


def _without_block_comments(text: str) -> str:
    """Blank the lines from ``%{`` to ``%}``. Such blocks may be nested."""
    kept = []
    depth = 0
    for line in re.split(r"\r\n?|\n", text):
        if line.strip() == "%{":
            depth += 1
        kept.append("" if depth else line)
        if depth and line.strip() == "%}":
            depth -= 1
    return "\n".join(kept)
