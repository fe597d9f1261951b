"""Say why an import gave no case, and which command-line flag answers each open question."""

from collections.abc import Iterator

from sfuc.case import Fault
from sfuc.common.phrases import listing
from sfuc.importer.cells.roles import IGNORE
from sfuc.importer.questions import IGNORE_UNCLEAR, Question
from sfuc.importer.reading import Reading
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.table_groups import REQUIRED_TABLES

_MAX_LISTED = 25  # options of one question, or unclear columns of one table


def obstacles(reading: Reading) -> list[Fault]:
    """Why the ``reading`` has no case: its faults, open questions and unclear columns."""
    found = list(reading.faults)
    for question in reading.open_questions:
        found.append(Fault(question.place, _question_prompt(question)))
    for kind in reading.found:
        found.extend(_unclear_column_faults(reading, kind))
    return found


def _question_prompt(question: Question) -> str:
    flag = f"--{question.key}"
    if question.asks_to_leave_out:
        return f"{question.text} Say so with --{IGNORE_UNCLEAR}, or ignore_unclear=True in Python."
    if not question.options:
        flags = "--start (and --hours)" if question.key == "start" else flag
        return f"{question.text} Answer with {flags}."
    lines = [f"{question.text} Answer with one of:"]
    for answer, wording in list(question.options.items())[:_MAX_LISTED]:
        line = f"  {flag} {_shell_quoted(answer)}"
        if wording != answer:
            line += f"   ({wording.removeprefix(f'{answer}: ')})"
        lines.append(line)
    if len(question.options) > _MAX_LISTED:
        lines.append(f"  and {len(question.options) - _MAX_LISTED} more")
    return "\n".join(lines)


def _shell_quoted(text: str) -> str:
    """Quoted so that it can be pasted into a shell. Only single quotes keep a ``$`` as it is."""
    if text.replace("-", "").replace("_", "").isalnum():
        return text
    return f"'{text}'" if "$" in text else f'"{text}"'


def _unclear_column_faults(reading: Reading, kind: str) -> Iterator[Fault]:
    unclear = reading.unclear(kind)
    if not unclear:
        return
    table = reading.found[kind]
    if not table.has_headings and kind == "units":
        yield Fault(table.place, _header_prompt(table))
        return
    for column in unclear[:_MAX_LISTED]:
        yield Fault(table.place, _column_prompt(column, kind))
    message = (
        f"say what each unclear column holds ({len(unclear)} here) with --map COLUMN=FIELD, "
        "COLUMN=FIELD:UNIT or COLUMN=ignore; --ignore-unclear leaves out the rest"
    )
    yield Fault(table.place, message)


def _header_prompt(table: RawTable) -> str:
    first_row = listing([column.sample.partition(";")[0] for column in table.columns], _MAX_LISTED)
    return (
        f"the table has no header row. Its first row is {first_row}. Name the "
        f"{len(table.columns)} columns in order, as in --columns p_max,p_min,cost_fixed,..."
    )


def _column_prompt(column: RawColumn, kind: str) -> str:
    target = column.guess or "FIELD"
    if kind not in REQUIRED_TABLES and column.guess != IGNORE:
        target = f"{kind}.{target}"
    advice = "Perhaps" if column.guess else "Use"
    return (
        f"column {column.label!r} ({column.sample}) is unclear. {column.doubt}\n"
        f"  {advice} --map {_shell_quoted(f'{column.label}={target}')}"
    )
