"""Read a MATLAB file that only assigns constants. Nothing in it is ever run."""

import re
from collections.abc import Iterator

from sfuc.case import CaseError
from sfuc.formats.limits import check_cells, refusal

_JOIN = "\v"  # stands for a continued line's end, so that lines can still be counted
_TEXT = r"""'(?:[^'\n]|'')*+'|"[^"\n]*+\""""
_NOISE = re.compile(rf"(?P<text>{_TEXT})|[%#].*|(?P<dots>\.\.\..*\n)")
_STATEMENT = re.compile(
    rf"""function\b.*|(?:end|endfunction|return)\b
    |(?P<name>[A-Za-z][\w.]*+)[ \t\v]*+=[ \t\v]*+
     (?P<value>\[[^\]]*+\]|\{{(?:{_TEXT}|[^}}'"])*+\}}|{_TEXT}|[-+.\w]++)
     (?=[ \t\v]*+(?:[;,\n]|\Z))""",
    re.VERBOSE,
)
_GAP = re.compile(r"[\s;,]*")
_NUMBER = re.compile(r"[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?|[Ii]nf|NaN|nan)")


class Constant:
    """The right side of an assignment. It is taken apart only when it is asked for."""

    def __init__(self, place: str, name: str, line: int, source: str) -> None:
        self.place, self.name, self.line, self.source = place, name, line, source

    @property
    def is_text(self) -> bool:
        """Whether it is a string or a cell array."""
        return self.source[0] in "{'\""

    def matrix(self) -> list[list[float]]:
        """Rows of numbers, all of one length."""
        rows: list[list[float]] = []
        for line, cells in self._rows():
            if stray := next((cell for cell in cells if not _NUMBER.fullmatch(cell)), None):
                raise self._fault(line, f"{stray[:30]!r} is not a plain number")
            if rows and len(cells) != len(rows[0]):
                raise self._fault(
                    line, f"{len(cells)} numbers, but {len(rows[0])} in the first row"
                )
            rows.append(list(map(float, cells)))
            check_cells(self.place, len(rows) * len(cells))
        return rows

    def labels(self) -> list[str]:
        """The first string of each row of a cell array."""
        rows = re.findall(rf"({_TEXT})(?:{_TEXT}|[^;\n])*+", self.source)
        return [text[1:-1].replace("''", "'").strip() for text in rows]

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        line = self.line
        for text in self.source.strip("[]").split("\n"):
            for row in text.split(";"):
                if cells := row.replace(",", " ").split():
                    yield line, cells
            line += 1 + text.count(_JOIN)

    def _fault(self, line: int, message: str) -> CaseError:
        return refusal(self.place, f"line {line}, in {self.name}: {message}")


def constants(place: str, text: str) -> dict[str, Constant]:
    """What each name is last given. Any other statement is refused, as it may change the data."""
    code = _NOISE.sub(lambda m: m["text"] or _JOIN * bool(m["dots"]), _without_blocks(text))
    found: dict[str, Constant] = {}
    at, counted, line = 0, 0, 1
    while (gap := _GAP.match(code, at)) and (at := gap.end()) < len(code):
        line += code.count("\n", counted, at) + code.count(_JOIN, counted, at)
        counted = at
        if not (statement := _STATEMENT.match(code, at)):
            shown = " ".join(code[at : at + 50].partition("\n")[0].split())
            raise refusal(
                place,
                f"line {line} ({shown}) is code or is cut short, and sfuc runs no code. "
                "MATPOWER's savecase writes a case as plain numbers",
            )
        if name := statement["name"]:
            found[name] = Constant(place, name, line, statement["value"])
        at = statement.end()
    return found


def _without_blocks(text: str) -> str:
    """Blank the lines from ``%{`` to ``%}``, which may nest."""
    lines, depth = re.split(r"\r\n?|\n", text), 0
    for number, line in enumerate(lines):
        depth += line.strip() == "%{"
        if depth:
            lines[number] = ""
            depth -= line.strip() == "%}"
    return "\n".join(lines)
