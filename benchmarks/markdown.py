"""Print Markdown tables a row at a time, and format the measurements that go into them."""

from benchmarks.measure import Measurement


def print_header(*titles: str) -> None:
    """Start a table with these column titles."""
    print()
    print_row(*titles)
    print_row(*("---" for _ in titles))


def print_row(*cells: str) -> None:
    """Print one row at once, since the next may take minutes."""
    print(f"| {' | '.join(cells)} |", flush=True)


def time_text(seconds: float) -> str:
    """A duration, in milliseconds if it is under a second."""
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"


def cost_text(run: Measurement) -> str:
    """The total cost in $, with a note if only the MILP fallback found a schedule."""
    if run.cost is None:
        return "no feasible schedule"
    if run.used_milp_fallback:
        return f"{run.cost:,.2f} (MILP fallback)"
    return f"{run.cost:,.2f}"


def excess_text(run: Measurement, reference: float | None) -> str:
    """The percentage by which the cost exceeds ``reference`` ($); blank if either is missing."""
    if run.cost is None or not reference:
        return ""
    percent = round(100 * (run.cost / reference - 1), 3) + 0.0  # adding 0.0 turns -0.0 into 0.0
    return f"{percent:.3f}%"
