"""Run HiGHS on an integer programme. As a script it serves a process that may have to kill it,
and imports nothing of sfuc so that it starts at once."""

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
News = dict[str, Any]  # any of ``values``, ``bound``, and at the end ``status``


def make(highs: Any, calls: Iterable[Call]) -> None:
    """Make the calls."""
    for name, arguments in calls:
        if getattr(highs, name)(*arguments) == highspy.HighsStatus.kError:
            raise ArithmeticError(f"HiGHS cannot hold the case's numbers, in {name}")


def search(
    calls: list[Call], nodes: float, tell: Callable[[News], None], halted: Callable[[], bool]
) -> None:
    """Solve, or stop with a solution after ``nodes``. Whatever happens, a ``status`` is told."""
    found, bound = False, -np.inf

    def improved(event: Any) -> None:
        nonlocal found
        found = True
        tell({"values": np.array(event.data_out.mip_solution)})

    def looked_up(event: Any) -> None:
        nonlocal bound
        searched = event.data_out.mip_node_count * found
        # While it completes a starting schedule, HiGHS reports the bound of that subproblem.
        if searched and event.data_out.mip_dual_bound != bound:
            tell({"bound": (bound := event.data_out.mip_dual_bound)})
        event.interrupt(searched > nodes or halted())

    try:
        highs = highspy.Highs()
        make(highs, calls)
        highs.cbMipImprovingSolution.subscribe(improved)
        highs.cbMipInterrupt.subscribe(looked_up)
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            tell({"values": np.array(highs.getSolution().col_value), "bound": info.mip_dual_bound})
        tell({"status": highs.modelStatusToString(status)})
    except MemoryError:
        tell({"status": "Out of memory"})
    except Exception as error:
        tell({"status": str(error) or repr(error)})


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to answer
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS can print whatever its options say
    calls, nodes = pickle.load(sys.stdin.buffer)

    def follow_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    def tell(news: News) -> None:
        pickle.dump(news, pipe)
        pipe.flush()

    threading.Thread(target=follow_parent, daemon=True).start()
    search(calls, nodes, tell, lambda: False)
    os._exit(0)


if __name__ == "__main__":
    _serve()
