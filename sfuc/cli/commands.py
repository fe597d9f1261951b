"""What each command does."""

import sys
import time
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from sfuc.case import Case, CaseError
from sfuc.case.samples import samples
from sfuc.checker import check
from sfuc.cli.arguments import answers_of
from sfuc.cli.console import progress_lines, say, show, stop_on_interrupt
from sfuc.cli.settlement import settlement_json, settlement_summary
from sfuc.cli.summary import check_summary, cost_agrees, solve_summary
from sfuc.explain.words import size_text
from sfuc.formats.frames import wider_tables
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

_STDIN = "standard input"


def _app(options: Namespace) -> int:
    from sfuc.cli.launch import run_dashboard

    return run_dashboard(options.port)


def _samples(options: Namespace) -> int:
    width = max(len(sample.name) for sample in samples())
    for sample in samples():
        show(f"{sample.name:{width}}  {sample.description}")
    return 0


def _solve(options: Namespace) -> int:
    started = time.perf_counter()
    case = _case(options)
    if options.out:  # fail before the work, not after it
        check_target(options.out, "result", overwrite=options.overwrite, tables=wider_tables(case))
    result = _solved(case, options, started)
    try:
        if options.out:
            save_result(result, options.out, overwrite=options.overwrite)
            say(f"saved {options.out}")
    finally:  # a full disk must not cost the result, nor a closed pipe the file
        show(result_json(result).decode().rstrip() if options.json else solve_summary(result))
    return 0 if result.total_cost is not None else 1


def _settle(options: Namespace) -> int:
    started, settled = time.perf_counter(), None
    result = _solved(_case(options), options, started)
    if result.total_cost is not None:
        limit, progress = options.time_limit, progress_lines()
        with stop_on_interrupt() as stop:
            settled = settle(
                result, options.pricing, time_limit=limit, progress=progress, stop=stop
            )
    if options.json:
        if settled and settled.distance:
            say(f"notice: {proof_text(settled)}")
        show(settlement_json(result, options.pricing, settled))
    else:
        show(settlement_summary(result, settled) if settled else solve_summary(result))
    return 0 if settled else 1


def _solved(case: Case, options: Namespace, started: float) -> Result:
    given = {key: getattr(options, key) for key in ("time_limit", "gap", *SETTINGS)}
    settings = {key: value for key, value in given.items() if value is not None}
    if settings.get("time_limit", 0) > (reading := time.perf_counter() - started):
        settings["time_limit"] -= reading
    with stop_on_interrupt() as stop:
        try:
            result = solve(case, options.method, **settings, progress=progress_lines(), stop=stop)
        except ValueError as error:
            raise refusal("solve", str(error)) from None
    for notice in result.notices:
        say(f"notice: {notice}")
    return result


def _check(options: Namespace) -> int:
    case = _case(options)
    piped = options.result == "-"
    data = _piped() if piped else read_file(Path(options.result))
    schedule = read_schedule(_STDIN if piped else options.result, data, case)
    if schedule is None:
        show("The result holds no schedule.")
        return 1
    verdict = check(case, schedule.commitment, schedule.power, **schedule.beside)
    show(check_summary(case, verdict, schedule.stated_cost, schedule.beside.get("shed")))
    return 0 if verdict.passed and cost_agrees(verdict, schedule.stated_cost) else 1


def _convert(options: Namespace) -> int:
    case = _case(options)
    if options.to == "pypsa":
        for note in save_pypsa(case, options.out, overwrite=options.overwrite):
            say(f"notice: {note}")
    else:
        save_case(case, options.out, overwrite=options.overwrite)
    show(f"Wrote {options.out}: {size_text(case)}.")
    return 0


def _case(options: Namespace) -> Case:
    """The case that CASE, --units and --load make together."""
    given = {None: options.case, "units": options.units, "load": options.load}
    places = {table: where for table, where in given.items() if where is not None}
    piped = _piped() if "-" in places.values() else b""
    sources: list[Source] = []
    for table, where in places.items():
        sources += [Source(_STDIN, piped, table)] if where == "-" else sources_at(where, table)
    first = next(iter(places.values()))
    reading = read(sources, answers_of(options), name=_STDIN if first == "-" else case_name(first))
    for notice in reading.notices:
        say(f"notice: {notice}" + (f" (see --{notice.key})" if notice.key else ""))
    if reading.case is None:
        raise CaseError(obstacles(reading))
    return reading.case


def _piped() -> bytes:
    data = sys.stdin.buffer.read(MAX_BYTES + 1) if sys.stdin else b""
    check_bytes(_STDIN, len(data))
    return data


COMMANDS: dict[str, Callable[[Namespace], int]] = {
    "app": _app,
    "samples": _samples,
    "solve": _solve,
    "settle": _settle,
    "check": _check,
    "convert": _convert,
}
