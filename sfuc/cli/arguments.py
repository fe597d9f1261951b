"""The commands and flags that ``sfuc`` accepts, with their help texts."""

import argparse
import math
from collections.abc import Callable, Sequence
from importlib import metadata
from typing import Any, NamedTuple

from sfuc.cli.launch import MAX_PORT
from sfuc.importer.cells.headers import parse_heading
from sfuc.importer.cells.roles import IGNORE, ROLES
from sfuc.importer.tables.mapping import column_key
from sfuc.markets.settlement import RULES
from sfuc.methods.settings import SETTINGS
from sfuc.methods.table import METHODS


class AnswerFlag(NamedTuple):
    """A flag that answers one of the importer's questions."""

    help: str
    metavar: str | None = None  # how the help shows a free value
    choices: tuple[str, ...] | None = None


# By the key of the question, which is also the flag's name.
# fmt: off
ANSWER_FLAGS = {
    "reserve-percent": AnswerFlag(
        "set the reserve to this percentage of demand", metavar="P"),
    "columns": AnswerFlag(
        "name the columns of the units table, in order; 'ignore' skips one", metavar="A,B,..."),
    "quadratic": AnswerFlag(
        "which of the coefficients a, b, c multiplies P squared", choices=("a", "c")),
    "coefficients": AnswerFlag(
        "whether a, b and c give cost or fuel use, if there is also a fuel price",
        choices=("money", "fuel")),
    "fuel-price": AnswerFlag(
        "the price of fuel, for a table with heat rates and no price", metavar="PRICE"),
    "unmarked": AnswerFlag(
        "the unit of power in columns that state none, if p_max is not in MW",
        choices=("kW", "MW", "GW")),
    "load-column": AnswerFlag(
        "the column that holds the demand, by heading or number; 'sum' adds them", metavar="NAME"),
    "start": AnswerFlag(
        "the first day (2024-01-31, with or without a time), or the first hour's number",
        metavar="WHEN"),
    "hours": AnswerFlag(
        "how many hours of the load to take", metavar="N"),
    "peak": AnswerFlag(
        "the peak demand, if demand is given in percent or per unit", metavar="MW"),
    "step": AnswerFlag(
        "the time step of the load, if its rows are only numbered", metavar="MINUTES"),
    "series": AnswerFlag(
        "the zone or scenario to take, if each time is listed once for each; 'sum' adds them",
        metavar="NAME"),
    "dates": AnswerFlag(
        "how to read a date such as 01/02/2024", choices=("day-first", "month-first")),
    "decimal": AnswerFlag(
        "the decimal mark, if 1.200 or 1,200 could be read either way", choices=("point", "comma")),
    "per-line": AnswerFlag(
        "whether a line such as 700,5 is one number or two", choices=("one", "two")),
    "encoding": AnswerFlag(
        "the code page of a file that is not Unicode, such as cp1250", metavar="NAME"),
    "profile-unit": AnswerFlag(
        "the unit of renewable profiles that rise above 1", choices=("MW", "percent", "share")),
    "total-row": AnswerFlag(
        "what a complete last row is, if it is the sum of the others", choices=("total", "data")),
    "skip": AnswerFlag(
        "leave out these optional tables, such as storage or lines", metavar="TABLE,..."),
    "units-table": AnswerFlag(
        "the number of the table that holds the units", metavar="N"),
    "load-table": AnswerFlag(
        "the number of the table that holds the load", metavar="N"),
}
# fmt: on

_MAX_TIME_LIMIT = 1e9  # seconds


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    """The options in ``argv``. Raises ``SystemExit`` after printing help or a usage error."""
    options = build_parser().parse_args(argv)
    if "case" in options and options.case is None and not (options.units and options.load):
        options.parser.error("give a CASE, or both --units FILE and --load FILE")
    return options


def importer_answers(options: argparse.Namespace) -> dict[str, str]:
    """The answers that the parsed ``options`` give to the importer's questions, by key."""
    answers = {}
    for key in ANSWER_FLAGS:
        answer = getattr(options, key.replace("-", "_"))
        if answer is not None:
            answers[key] = answer
    answers.update(options.map)
    if options.ignore_unclear:
        answers["ignore-unclear"] = "yes"
    return answers


def build_parser() -> argparse.ArgumentParser:
    """The parser for ``sfuc`` and all its commands."""
    parser = argparse.ArgumentParser(
        prog="sfuc",
        description="Thermal unit commitment by the SF method. "
        "With no command, sfuc opens the dashboard.",
        epilog="Exit status: 0 a schedule, 1 no schedule, 2 bad input. Try: sfuc solve ten_unit",
    )
    parser.add_argument("--version", action="version", version=f"sfuc {_version()}")
    parser.set_defaults(command="app", port=None)
    commands = parser.add_subparsers(
        title="commands", metavar="COMMAND", parser_class=_IntermixedParser
    )

    def add_command(name: str, summary: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        command.set_defaults(command=name, parser=command)
        return command

    _define_app(add_command("app", "open the dashboard, for this computer only"))
    _define_solve(add_command("solve", "find a schedule"))
    _define_settle(add_command("settle", "find a schedule, its prices, and what each unit is paid"))
    _define_check(add_command("check", "verify any program's schedule and work out its cost"))
    _define_convert(add_command("convert", "write a case in sfuc's format or PyPSA's"))
    add_command("samples", "list the sample cases")
    return parser


class _IntermixedParser(argparse.ArgumentParser):
    """Lets flags stand between an optional CASE and the path after it."""

    _is_parsing = False

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        if self._is_parsing:  # parse_known_intermixed_args calls this method again
            return super().parse_known_args(args, namespace)
        self._is_parsing = True
        try:
            return self.parse_known_intermixed_args(args, namespace)
        finally:
            self._is_parsing = False


def _define_app(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--port",
        type=_number_between(int, 1, MAX_PORT),
        metavar="N",
        help="default: the first free port from 8501",
    )


def _define_solve(command: argparse.ArgumentParser) -> None:
    _add_case(command)
    _add_solver_flags(command)
    command.add_argument(
        "--out",
        type=_output_path,
        metavar="PATH",
        help="also save the result as .json, .xlsx, .csv or a folder",
    )
    _add_overwrite(command)
    _add_import_flags(command)


def _define_settle(command: argparse.ArgumentParser) -> None:
    _add_case(command)
    command.add_argument("--pricing", choices=RULES, default="marginal", help="default: marginal")
    _add_solver_flags(command)
    _add_import_flags(command)


def _define_check(command: argparse.ArgumentParser) -> None:
    _add_case(command)
    command.add_argument("result", metavar="RESULT.json", help="the schedule; - for standard input")
    _add_import_flags(command)


def _define_convert(command: argparse.ArgumentParser) -> None:
    _add_case(command)
    command.add_argument(
        "out", type=_output_path, metavar="OUT", help="a folder, or a name ending in .xlsx or .zip"
    )
    command.add_argument(
        "--to", choices=("sfuc", "pypsa"), default="sfuc", help="the format (default: sfuc)"
    )
    _add_overwrite(command)
    _add_import_flags(command)


def _add_case(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "case",
        nargs="?",
        metavar="CASE",
        help="a sample's name, or a folder, workbook, zip archive or other program's case",
    )


def _add_overwrite(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--overwrite", action="store_true", help="replace files that sfuc did not write"
    )


def _add_solver_flags(command: argparse.ArgumentParser) -> None:
    methods = "; ".join(f"{name}: {method.role}" for name, method in METHODS.items())
    command.add_argument("--method", choices=METHODS, default="sf", help=f"{methods} (default: sf)")
    command.add_argument("--json", action="store_true", help="print the result as one JSON object")
    command.add_argument(
        "--time-limit",
        type=_number_between(float, 0, _MAX_TIME_LIMIT),
        metavar="S",
        help="seconds in which to search (default: 60)",
    )
    command.add_argument(
        "--gap",
        type=_number_between(float, 0, 1),
        metavar="G",
        help="stop once the cost is proved within this fraction of the optimum, such as 0.001",
    )
    for name, setting in SETTINGS.items():
        flag = f"--{name.replace('_', '-')}"
        if setting.choices:
            command.add_argument(flag, choices=setting.choices, help=setting.help)
        else:
            command.add_argument(flag, type=int, metavar="N", help=setting.help)


def _add_import_flags(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("reading your own tables")
    group.add_argument(
        "--units", metavar="FILE", help="take the units from this file; - for standard input"
    )
    group.add_argument(
        "--load", metavar="FILE", help="take the load from this file; - for standard input"
    )
    group.add_argument(
        "--map",
        action="append",
        default=[],
        type=_column_mapping,
        metavar="COLUMN=FIELD",
        help="read a column as FIELD or FIELD:UNIT, or ignore it; may be repeated",
    )
    group.add_argument(
        "--ignore-unclear",
        action="store_true",
        help="leave out unclear columns, unread tables and rows, and what is outside the model",
    )
    for key, flag in ANSWER_FLAGS.items():
        group.add_argument(f"--{key}", metavar=flag.metavar, choices=flag.choices, help=flag.help)


def _version() -> str:
    try:
        return metadata.version("sfuc")
    except metadata.PackageNotFoundError:
        return "(run from a checkout)"


def _number_between(kind: type[float], low: float, high: float) -> Callable[[str], float]:
    """An argparse ``type`` that reads an ``int`` or a ``float`` in a closed range."""
    noun = "whole number" if kind is int else "number"

    def parse(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise argparse.ArgumentTypeError(f"{text!r} is not a {noun} from {low} to {high:g}")
        return value

    return parse


def _output_path(text: str) -> str:
    """The path stays text, because a ``Path`` would lose the slash that marks a folder."""
    if not text.strip() or text == "-" or "\0" in text:
        raise argparse.ArgumentTypeError(f"{text!r} is not the name of a file or a folder")
    return text


def _column_mapping(text: str) -> tuple[str, str]:
    """Parse ``COLUMN=[TABLE.]FIELD[:UNIT]`` as the key of a question, and its answer."""
    column, _, answer = text.rpartition("=")
    prefix, dot, after_prefix = answer.partition(".")
    named_table = None
    if dot and prefix in ROLES:
        named_table, answer = prefix, after_prefix
    table = _table_with_field(answer.partition(":")[0].strip(), named_table)
    if not column or table is None:
        fields = ", ".join([*ROLES["units"], *ROLES["load"], IGNORE])
        raise argparse.ArgumentTypeError(
            f"{text!r} is not COLUMN=FIELD; the fields are {fields}, and those of other tables, "
            "written like storage.p_max"
        )
    return column_key(table, column), answer


def _table_with_field(field: str, named_table: str | None) -> str | None:
    """The table whose column is being mapped, or ``None`` if no table has such a field.

    An exact field of the units or the load is preferred to any table's other spellings.
    """
    if field == IGNORE:
        return named_table or "any"
    for table in [named_table] if named_table else ["units", "load"]:
        if field in ROLES[table]:
            return table
    for table in [named_table] if named_table else list(ROLES):
        if parse_heading(field, table).role:
            return table
    return None
