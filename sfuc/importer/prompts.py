"""What is still open after a reading, in words that name the flag that settles it."""

from collections.abc import Iterator

from sfuc.case import Fault
from sfuc.common.phrases import listing
from sfuc.importer.cells.roles import IGNORE
from sfuc.importer.exact import LEAVE_OUT
from sfuc.importer.interview import Question
from sfuc.importer.reader import KINDS, Reading

_MOST = 25


def obstacles(reading: Reading) -> list[Fault]:
    """Why the reading has no case: its faults, open questions and unclear columns."""
    asked = [Fault(question.place, _prompt(question)) for question in reading.open_questions]
    unclear = [fault for kind in reading.found for fault in _columns(reading, kind)]
    return [*reading.faults, *asked, *unclear]


def _prompt(question: Question) -> str:
    flag = f"--{question.key}"
    if question.key == LEAVE_OUT:
        return f"{question.text} Say so with {flag}, or ignore_unclear=True in Python."
    if not question.options:
        return f"{question.text} Answer with {flag}{' (and --hours)' * (flag == '--start')}."
    lines = [
        f"  {flag} {_quoted(answer)}"
        + f"   ({text.removeprefix(f'{answer}: ')})" * (text != answer)
        for answer, text in list(question.options.items())[:_MOST]
    ]
    more = [f"  and {len(question.options) - _MOST} more"] * (len(question.options) > _MOST)
    return "\n".join([f"{question.text} Answer with one of:", *lines, *more])


def _quoted(text: str) -> str:
    """Quoted so that it can be pasted into a shell. Only single quotes keep a ``$`` as it is."""
    if text.replace("-", "").replace("_", "").isalnum():
        return text
    return f"'{text}'" if "$" in text else f'"{text}"'


def _columns(reading: Reading, kind: str) -> Iterator[Fault]:
    unclear = reading.unclear(kind)
    if not unclear:
        return
    table = reading.found[kind]
    if not table.headed and kind == "units":
        first = listing([column.sample.partition(";")[0] for column in table.columns], _MOST)
        message = (
            f"the table has no header row. Its first row is {first}. Name the "
            f"{len(table.columns)} columns in order, as in --columns p_max,p_min,cost_fixed,..."
        )
        yield Fault(table.place, message)
        return
    for column in unclear[:_MOST]:
        scope = "" if kind in KINDS or column.guess == IGNORE else f"{kind}."
        flag = _quoted(f"{column.label}={scope}{column.guess or 'FIELD'}")
        message = f"column {column.label!r} ({column.sample}) is unclear. {column.doubt}"
        yield Fault(
            table.place, f"{message}\n  {'Perhaps' if column.guess else 'Use'} --map {flag}"
        )
    message = (
        f"settle each unclear column ({len(unclear)} here) with --map COLUMN=FIELD, "
        "COLUMN=FIELD:UNIT or COLUMN=ignore; --ignore-unclear leaves out the rest"
    )
    yield Fault(table.place, message)
