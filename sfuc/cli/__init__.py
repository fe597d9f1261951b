"""The ``sfuc`` command. This module runs it, and turns every error into a message and a status.

``arguments`` defines the flags, ``commands`` does the work, and ``summary`` and ``settlement``
format what is printed.
"""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from sfuc.case import CaseError
from sfuc.cli import exit_status
from sfuc.cli.arguments import parse_arguments
from sfuc.cli.commands import COMMANDS
from sfuc.cli.console import prepare_streams, print_message

__all__ = ["main"]

_MAX_FAULTS_SHOWN = 200


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command in ``argv``, by default the process's own, and return its exit status."""
    prepare_streams()
    try:
        status = _run(argv)
        sys.stdout.flush()
    except CaseError as error:
        _report_faults(error)
        return exit_status.BAD_INPUT
    except BrokenPipeError:  # the program that reads the output, such as head, has had enough
        _discard_output()
        return exit_status.BROKEN_PIPE
    except OSError as error:
        _report_file_error(error)
        return exit_status.BAD_INPUT
    except KeyboardInterrupt:
        print_message("interrupted")
        return exit_status.INTERRUPTED
    except Exception as error:  # Python's own status, 1, would tell a script "no schedule"
        print_message(f"error: sfuc itself failed on this input, so please report it: {error!r}")
        return exit_status.INTERNAL_ERROR
    return status


def _run(argv: Sequence[str] | None) -> int:
    try:
        options = parse_arguments(argv)
    except SystemExit as stop:  # argparse has printed its help, or what was wrong
        return int(stop.code or 0)
    return COMMANDS[options.command](options)


def _report_faults(error: CaseError) -> None:
    for fault in error.faults[:_MAX_FAULTS_SHOWN]:
        print_message(f"error: {fault}")
    if len(error.faults) > _MAX_FAULTS_SHOWN:
        print_message(f"error: and {len(error.faults) - _MAX_FAULTS_SHOWN:,} more")


def _report_file_error(error: OSError) -> None:
    message = f"error: {error.filename or 'output'}: {error.strerror or error}"
    if isinstance(error, FileExistsError):
        message += "; choose another name, or add --overwrite"
    print_message(message)
    try:
        sys.stdout.flush()  # a result that could not be saved has still been printed
    except OSError:
        _discard_output()


def _discard_output() -> None:
    """Python flushes standard output once more as it exits, which would fail again."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
