"""What each command does. Each function takes the parsed options and returns the exit status."""

import sys
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from sfuc.case import Case, CaseError
from sfuc.case.samples import samples
from sfuc.checker import check
from sfuc.cli import exit_status, launch
from sfuc.cli.arguments import importer_answers
from sfuc.cli.console import print_message, print_result, progress_printer, stop_on_interrupt
from sfuc.cli.settlement import settlement_json, settlement_summary
from sfuc.cli.summary import check_summary, cost_agrees, solve_summary
from sfuc.explain.display import size_text
from sfuc.formats.limits import MAX_BYTES, check_bytes, refusal
from sfuc.formats.pypsa_saving import save_pypsa
from sfuc.formats.result_json import read_schedule, result_json
from sfuc.formats.saving import check_target, save_case, save_result
from sfuc.importer.prompts import obstacles
from sfuc.importer.reader import read
from sfuc.importer.sources import Source, case_name, read_file, sources_at
from sfuc.markets import settle
from sfuc.markets.summary import proof_text
from sfuc.methods.settings import SETTINGS
from sfuc.result import Result
from sfuc.solver import solve

_STDIN_PATH = "-"
_STDIN_NAME = "standard input"


def _app(options: Namespace) -> int:
    return launch.run_dashboard(options.port)


def _samples(options: Namespace) -> int:
    width = max(len(sample.name) for sample in samples())
    for sample in samples():
        print_result(f"{sample.name:{width}}  {sample.description}")
    return exit_status.SUCCESS


def _solve(options: Namespace) -> int:
    started = time.perf_counter()
    case = _read_case(options)
    if options.out:  # fail before the solve, not after it
        tables = [table.name for table in case.result_tables()]
        check_target(options.out, "result", overwrite=options.overwrite, tables=tables)
    result = _run_solver(case, options, started)
    text = result_json(result).decode().rstrip() if options.json else solve_summary(result)
    if options.out:  # save first, so that a closed pipe cannot lose the file
        try:
            save_result(result, options.out, overwrite=options.overwrite)
        except OSError:
            with suppress(OSError):  # the failure to save is the one to report
                print_result(text)
            raise
        print_message(f"saved {options.out}")
    print_result(text)
    return exit_status.NO_SCHEDULE if result.total_cost is None else exit_status.SUCCESS


def _settle(options: Namespace) -> int:
    started = time.perf_counter()
    result = _run_solver(_read_case(options), options, started)
    if result.total_cost is None:
        if options.json:
            print_result(settlement_json(result, options.pricing, None))
        else:
            print_result(solve_summary(result))
        return exit_status.NO_SCHEDULE

    with stop_on_interrupt() as stop:
        settlement = settle(
            result,
            options.pricing,
            time_limit=options.time_limit,
            progress=progress_printer(),
            stop=stop,
        )
    if options.json:
        if settlement.distance:  # the search for convex hull prices was cut short
            print_message(f"notice: {proof_text(settlement)}")
        print_result(settlement_json(result, options.pricing, settlement))
    else:
        print_result(settlement_summary(result, settlement))
    return exit_status.SUCCESS


def _check(options: Namespace) -> int:
    case = _read_case(options)
    if options.result == _STDIN_PATH:
        schedule = read_schedule(_STDIN_NAME, _read_stdin(), case)
    else:
        schedule = read_schedule(options.result, read_file(Path(options.result)), case)
    if schedule is None:
        print_result("The result holds no schedule.")
        return exit_status.NO_SCHEDULE
    verdict = check(case, schedule.commitment, schedule.power, **schedule.component_tables)
    print_result(check_summary(case, schedule, verdict))
    if verdict.passed and cost_agrees(verdict, schedule.stated_cost):
        return exit_status.SUCCESS
    return exit_status.NO_SCHEDULE


def _convert(options: Namespace) -> int:
    case = _read_case(options)
    if options.to == "pypsa":
        for notice in save_pypsa(case, options.out, overwrite=options.overwrite):
            print_message(f"notice: {notice}")
    else:
        save_case(case, options.out, overwrite=options.overwrite)
    print_result(f"Wrote {options.out}: {size_text(case)}.")
    return exit_status.SUCCESS


def _run_solver(case: Case, options: Namespace, started: float) -> Result:
    """Solve with the flags' settings. The time since ``started`` counts against the time limit."""
    flags = {name: getattr(options, name) for name in ("time_limit", "gap", *SETTINGS)}
    settings = {name: value for name, value in flags.items() if value is not None}
    seconds_spent_reading = time.perf_counter() - started
    if settings.get("time_limit", 0) > seconds_spent_reading:
        settings["time_limit"] -= seconds_spent_reading
    with stop_on_interrupt() as stop:
        try:
            result = solve(case, options.method, **settings, progress=progress_printer(), stop=stop)
        except ValueError as error:
            raise refusal("solve", str(error)) from None
    for notice in result.notices:
        print_message(f"notice: {notice}")
    return result


def _read_case(options: Namespace) -> Case:
    """Import the case that CASE, --units and --load make together, and print the notices."""
    # By the table that is taken from each path. CASE gives every other table.
    given = {None: options.case, "units": options.units, "load": options.load}
    paths = {table: path for table, path in given.items() if path is not None}
    stdin = _read_stdin() if _STDIN_PATH in paths.values() else b""
    sources: list[Source] = []
    for table, path in paths.items():
        if path == _STDIN_PATH:
            sources.append(Source(_STDIN_NAME, stdin, table))
        else:
            sources += sources_at(path, table)
    first_path = next(iter(paths.values()))
    name = _STDIN_NAME if first_path == _STDIN_PATH else case_name(first_path)

    imported = read(sources, importer_answers(options), name=name)
    for notice in imported.notices:
        related_flag = f" (see --{notice.key})" if notice.key else ""
        print_message(f"notice: {notice}{related_flag}")
    if imported.case is None:
        raise CaseError(obstacles(imported))
    return imported.case


def _read_stdin() -> bytes:
    data = sys.stdin.buffer.read(MAX_BYTES + 1) if sys.stdin else b""
    check_bytes(_STDIN_NAME, len(data))
    return data


COMMANDS: dict[str, Callable[[Namespace], int]] = {
    "app": _app,
    "samples": _samples,
    "solve": _solve,
    "settle": _settle,
    "check": _check,
    "convert": _convert,
}
