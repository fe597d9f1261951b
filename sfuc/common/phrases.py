"""Small pieces of wording that messages all over the product share."""

from collections.abc import Iterable, Sequence

CENT = 0.005  # $: half a cent, which is the least that rounds to a cent


def mw(value: float) -> str:
    """``1,250 MW`` or ``4.5 MW``, with enough decimals that a small amount is not shown as 0."""
    decimals = 2 if abs(value) >= 0.1 else 5
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"  # adding 0.0 turns -0.0 into 0.0
    return f"{text.rstrip('0').rstrip('.')} MW"


def money(value: float, decimals: int = 2) -> str:
    """``$563,937.69`` or ``-$12.00``."""
    sign = "-" if round(value, decimals) < 0 else ""
    return f"{sign}${abs(value):,.{decimals}f}"


def listing(items: Sequence[str], most: int = 8, last: str = "and") -> str:
    """``a, b and c``, with ``last`` before the last item. Items past ``most`` are only counted."""
    shown = list(items[:most])
    if len(items) > most:
        shown.append(f"{len(items) - most} more")
    if len(shown) < 2:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}"


def spans(hours: Iterable[int]) -> list[tuple[int, int]]:
    """The first and last hour of each run of consecutive ``hours``."""
    found: list[tuple[int, int]] = []
    for hour in sorted(set(hours)):
        if found and found[-1][1] == hour - 1:
            found[-1] = (found[-1][0], hour)
        else:
            found.append((hour, hour))
    return found


def hours_text(hours: Iterable[int]) -> str:
    """``hour 3`` or ``hours 3 to 5 and 9``."""
    found = spans(hours)
    parts = [str(first) if first == last else f"{first} to {last}" for first, last in found]
    single = len(found) == 1 and found[0][0] == found[0][1]
    return f"{'hour' if single else 'hours'} {listing(parts)}"


def count(number: int, noun: str) -> str:
    """``1 unit`` or ``1,200 units``."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
