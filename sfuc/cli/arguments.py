"""The command line's grammar."""

import argparse
import math
from collections.abc import Callable, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

from sfuc.importer.cells.headers import heading
from sfuc.importer.cells.roles import IGNORE, ROLES
from sfuc.importer.tables.mapping import column_key
from sfuc.markets.settlement import RULES
from sfuc.methods.settings import SETTINGS
from sfuc.methods.table import METHODS

_CASE = "a sample's name, or a folder, workbook, zip archive or other program's case"

# Each flag answers the reader's question of the same key: (what it takes, its help).
ANSWER_FLAGS: dict[str, tuple[str | tuple[str, ...], str]] = {
    "reserve-percent": ("P", "set the reserve to this percentage of demand"),
    "columns": ("A,B,...", "name the columns of the units table, in order; 'ignore' skips one"),
    "quadratic": (("a", "c"), "which of the coefficients a, b, c multiplies P squared"),
    "coefficients": (("money", "fuel"), "what a, b and c give, where there is a fuel price too"),
    "fuel-price": ("PRICE", "the price of fuel, for a table with heat rates and no price"),
    "unmarked": (("kW", "MW", "GW"), "the unit of columns that name none, if p_max is not in MW"),
    "load-column": ("NAME", "the column that is the demand, by heading or number, or sum"),
    "start": ("WHEN", "the first day (2024-01-31, with or without a time) or hour's number"),
    "hours": ("N", "how many hours of the load to take"),
    "peak": ("MW", "the peak, where demand is given in percent or per unit"),
    "step": ("MINUTES", "the length of a row of load, where rows are only numbered"),
    "series": ("NAME", "the zone or scenario, or sum, where each time is listed once for each"),
    "dates": (("day-first", "month-first"), "how to read a date such as 01/02/2024"),
    "decimal": (("point", "comma"), "the decimal mark, where 1.200 or 1,200 could be either"),
    "per-line": (("one", "two"), "whether a line such as 700,5 is one number or two"),
    "encoding": ("NAME", "the code page of a file that is not Unicode, such as cp1250"),
    "profile-unit": (("MW", "percent", "share"), "the unit of profiles that rise above 1"),
    "skip": ("TABLE,...", "leave out these optional tables, such as storage or lines"),
    "units-table": ("N", "the number of the table that holds the units"),
    "load-table": ("N", "the number of the table that holds the load"),
}


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """The options. Raises ``SystemExit`` after printing help or a complaint."""
    parser = build_parser()
    options = parser.parse_args(argv)
    if "case" in options and options.case is None and not (options.units and options.load):
        options.parser.error("give a CASE, or both --units FILE and --load FILE")
    return options


def answers_of(options: argparse.Namespace) -> dict[str, str]:
    """The reader's answers that the flags give."""
    given = {key: getattr(options, key.replace("-", "_")) for key in ANSWER_FLAGS}
    answers = {key: answer for key, answer in given.items() if answer is not None}
    return (
        answers | dict(options.map) | ({"ignore-unclear": "yes"} if options.ignore_unclear else {})
    )


def build_parser() -> argparse.ArgumentParser:
    """The parser for ``sfuc`` and all its commands."""
    parser = argparse.ArgumentParser(
        prog="sfuc",
        description="Thermal unit commitment by the SF method. Alone, sfuc opens the dashboard.",
        epilog="Exit status: 0 a schedule, 1 no schedule, 2 bad input. Try: sfuc solve ten_unit",
    )
    parser.add_argument("--version", action="version", version=f"sfuc {_version()}")
    parser.set_defaults(command="app", port=None)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", parser_class=_Command)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        sub.set_defaults(command=name, parser=sub)
        return sub

    app = command("app", "open the dashboard, for this computer only")
    app.add_argument(
        "--port", type=_number(int, 1, 65535), metavar="N", help="default: 8501 or next"
    )

    solve = command("solve", "find a schedule")
    solve.add_argument("case", nargs="?", metavar="CASE", help=_CASE)
    _add_solve_flags(solve)
    solve.add_argument(
        "--out", type=_path, metavar="PATH", help="also save it as .json, .xlsx, .csv or a folder"
    )

    settle = command("settle", "find a schedule, its prices, and what each unit is paid")
    settle.add_argument("case", nargs="?", metavar="CASE", help=_CASE)
    settle.add_argument("--pricing", choices=RULES, default="marginal", help="default: marginal")
    _add_solve_flags(settle)

    check = command("check", "verify and price anyone's schedule")
    check.add_argument("case", nargs="?", metavar="CASE", help=_CASE)
    check.add_argument("result", metavar="RESULT.json", help="the schedule; - for standard input")

    convert = command("convert", "write a case as clean files")
    convert.add_argument("case", nargs="?", metavar="CASE", help=_CASE)
    convert.add_argument(
        "out", type=_path, metavar="OUT", help="a folder, or a name in .xlsx or .zip"
    )

    convert.add_argument(
        "--to", choices=("sfuc", "pypsa"), default="sfuc", help="whose format (default: sfuc)"
    )

    for writer in (solve, convert):
        writer.add_argument(
            "--overwrite", action="store_true", help="replace files that sfuc did not write"
        )
    for reader in (solve, settle, check, convert):
        _add_reading_flags(reader)
    command("samples", "list the sample cases")
    return parser


class _Command(argparse.ArgumentParser):
    """Lets flags stand between an optional CASE and the path after it."""

    _inside = False

    def parse_known_args(self, args=None, namespace=None):  # type: ignore[no-untyped-def]
        if self._inside:  # parse_known_intermixed_args calls back here
            return super().parse_known_args(args, namespace)
        self._inside = True
        try:
            return self.parse_known_intermixed_args(args, namespace)
        finally:
            self._inside = False


def _add_solve_flags(solve: argparse.ArgumentParser) -> None:
    def add(flag: str, text: str, **settings: Any) -> None:
        solve.add_argument(flag, help=text, **settings)

    roles = "; ".join(f"{name}: {method.role}" for name, method in METHODS.items())
    seconds, fraction = _number(float, 0, 1e9), _number(float, 0, 1)
    add("--method", f"{roles} (default: sf)", choices=METHODS, default="sf")
    add("--json", "print the result as one JSON object", action="store_true")
    add("--time-limit", "seconds in which to search (default: 60)", type=seconds, metavar="S")
    add("--gap", "stop when proved this near the optimum, as 0.001", type=fraction, metavar="G")
    for name, setting in SETTINGS.items():
        takes = {"choices": setting.choices} if setting.choices else {"type": int, "metavar": "N"}
        add(f"--{name.replace('_', '-')}", setting.help, **takes)


def _add_reading_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading your own tables").add_argument
    add("--units", metavar="FILE", help="take the units from this file; - for standard input")
    add("--load", metavar="FILE", help="take the load from this file; - for standard input")
    add("--map", action="append", default=[], type=_mapping, metavar="COLUMN=FIELD",
        help="read a column as FIELD or FIELD:UNIT, or ignore it; may be repeated")  # fmt: skip
    add("--ignore-unclear", action="store_true",
        help="leave out unclear columns, and what is outside the model")  # fmt: skip
    for key, (takes, text) in ANSWER_FLAGS.items():
        if isinstance(takes, str):
            add(f"--{key}", metavar=takes, help=text)
        else:
            add(f"--{key}", choices=takes, help=text)


def _version() -> str:
    try:
        return metadata.version("sfuc")
    except metadata.PackageNotFoundError:
        return "(run from a checkout)"


def _number(kind: type[float], low: float, high: float) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            whole = "whole " * (kind is int)
            raise argparse.ArgumentTypeError(
                f"{text!r} is not a {whole}number from {low} to {high:g}"
            )
        return value

    return read


def _path(text: str) -> Path:
    if not text.strip() or text == "-" or "\0" in text:
        raise argparse.ArgumentTypeError(f"{text!r} is not the name of a file or a folder")
    return Path(text)


def _mapping(text: str) -> tuple[str, str]:
    """The field says which table is meant, or ``TABLE.FIELD`` does; ``ignore`` is for any."""
    column, _, answer = text.rpartition("=")
    table, dot, rest = answer.partition(".")
    tables = [table] if dot and table in ROLES else list(ROLES)
    answer = rest if len(tables) == 1 else answer
    field = answer.partition(":")[0].strip()
    kinds = [kind for kind in tables[:2] if field in ROLES[kind]]
    if field == IGNORE:
        kinds = tables if len(tables) == 1 else ["any"]
    kinds += [kind for kind in tables if heading(field, kind).role]
    if not column or not kinds:
        fields = ", ".join([*ROLES["units"], *ROLES["load"], IGNORE])
        fields += ", and those of other tables, as storage.p_max"
        raise argparse.ArgumentTypeError(f"{text!r} is not COLUMN=FIELD; the fields are {fields}")
    return column_key(kinds[0], column), answer
