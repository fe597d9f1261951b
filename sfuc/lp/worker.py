"""Run HiGHS on a MILP, in this process or in one of its own.

HiGHS can run for a minute without checking the clock, so a large MILP gets a process that can be
killed. That process runs this file as a script. It imports nothing of sfuc, so it starts at once.
"""

import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterable
from typing import Any

import highspy
import numpy as np

Call = tuple[str, tuple[Any, ...]]  # a method of ``highspy.Highs`` and its arguments
# Any of: "values" of the best solution, the lower "bound", and at the end HiGHS's "status".
SearchUpdate = dict[str, Any]


def apply_calls(highs: Any, calls: Iterable[Call]) -> None:
    """Make the ``calls`` on a ``highspy.Highs``. ``ArithmeticError`` if it refuses one."""
    for name, arguments in calls:
        if getattr(highs, name)(*arguments) == highspy.HighsStatus.kError:
            raise ArithmeticError(f"HiGHS cannot hold the case's numbers, in {name}")


def branch_and_bound(
    calls: list[Call],
    max_nodes: float,
    send: Callable[[SearchUpdate], None],
    should_stop: Callable[[], bool],
) -> None:
    """Solve a MILP. Whatever happens, the last update has a ``status``.

    Args:
        calls: The model, as ``LinearModel.calls``.
        max_nodes: Once it has a solution, the search ends after this many nodes.
        send: Receives each better solution and each better bound.
        should_stop: Is asked from time to time whether to end the search.
    """
    has_solution = False
    bound = -np.inf

    def on_solution(event: Any) -> None:
        nonlocal has_solution
        has_solution = True
        send({"values": np.array(event.data_out.mip_solution)})

    def on_poll(event: Any) -> None:
        nonlocal bound
        nodes = event.data_out.mip_node_count if has_solution else 0
        # While it completes a warm start, HiGHS reports the bound of that subproblem.
        if nodes and event.data_out.mip_dual_bound != bound:
            bound = event.data_out.mip_dual_bound
            send({"bound": bound})
        event.interrupt(nodes > max_nodes or should_stop())

    try:
        highs = highspy.Highs()
        apply_calls(highs, calls)
        highs.cbMipImprovingSolution.subscribe(on_solution)
        highs.cbMipInterrupt.subscribe(on_poll)
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            send({"values": np.array(highs.getSolution().col_value), "bound": info.mip_dual_bound})
        send({"status": highs.modelStatusToString(status)})
    except MemoryError:
        send({"status": "Out of memory"})
    except Exception as error:
        send({"status": str(error) or repr(error)})


def _main() -> None:
    """Read a model from standard input, and write the updates to standard output."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to answer
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS can print whatever its options say
    calls, max_nodes = pickle.load(sys.stdin.buffer)

    def exit_with_parent() -> None:
        os.read(0, 1)  # returns when the parent's end of the pipe closes
        os._exit(0)

    def send(update: SearchUpdate) -> None:
        pickle.dump(update, pipe)
        pipe.flush()

    threading.Thread(target=exit_with_parent, daemon=True).start()
    branch_and_bound(calls, max_nodes, send, lambda: False)
    os._exit(0)


if __name__ == "__main__":
    _main()
