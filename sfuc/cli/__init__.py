"""The ``sfuc`` command. Exit status: 0 a schedule, 1 no schedule, 2 bad input, 3 a bug."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from sfuc.case import CaseError
from sfuc.cli.arguments import parse
from sfuc.cli.commands import COMMANDS
from sfuc.cli.console import prepare_streams, say

__all__ = ["main"]

_MOST_FAULTS = 200


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    prepare_streams()
    try:
        status = _run(argv)
        sys.stdout.flush()
    except CaseError as error:
        for fault in error.faults[:_MOST_FAULTS]:
            say(f"error: {fault}")
        if len(error.faults) > _MOST_FAULTS:
            say(f"error: and {len(error.faults) - _MOST_FAULTS:,} more")
        return 2
    except BrokenPipeError:  # the reader, such as head, has all that it wants
        _discard_output()
        return 141
    except OSError as error:
        hint = "; choose another name, or add --overwrite" * isinstance(error, FileExistsError)
        say(f"error: {error.filename or 'output'}: {error.strerror or error}{hint}")
        if error.filename is None:
            _discard_output()
        return 2
    except KeyboardInterrupt:
        say("interrupted")
        return 130
    except Exception as error:  # scripts rely on the exit status: 1 and 2 would blame the case
        say(f"error: sfuc itself failed on this input, so please report it: {error!r}")
        return 3
    return status


def _run(argv: Sequence[str] | None) -> int:
    try:
        options = parse(argv)
    except SystemExit as done:  # argparse has printed its help, or what was wrong
        return int(done.code or 0)
    return COMMANDS[options.command](options)


def _discard_output() -> None:
    """Python flushes standard output once more as it exits, which would fail again."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
