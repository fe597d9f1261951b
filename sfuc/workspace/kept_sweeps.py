"""The sweeps that a user has run, each with its points and a title that says what it varied."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sfuc.common.phrases import listing
from sfuc.methods.options import Options
from sfuc.methods.settings import SETTINGS
from sfuc.methods.table import METHODS
from sfuc.whatif import SweepPoint
from sfuc.whatif.sweeps import QUANTITIES
from sfuc.workspace.draft import Draft
from sfuc.workspace.packing import cached_pack
from sfuc.workspace.sweep_run import SweepRun

MAX_SWEEPS = 8
MAX_POINTS = 41

_UNITS_NAMED = 4


@dataclass
class KeptSweep:
    """One sweep, which may still be running.

    Attributes:
        number: Counts the user's sweeps from 1, so that two with one title can be told apart.
        quantity: What is varied, as a key of ``sfuc.whatif.sweeps.QUANTITIES``.
        subject: That quantity in words, with its line, bus or fuel.
        values: The values at which to solve, in ascending order and the quantity's own unit.
        case_name: The name of the case that is varied.
        case_checksum: Tells whether the current case is still that one.
        options: The method and its settings.
        points: The points solved so far, in ascending order.
        fault: Why a point's case was invalid, if that ended the sweep.
        run: The background work, until ``collect`` finds that it has ended.
    """

    number: int
    quantity: str
    subject: str
    values: list[float]
    case_name: str
    case_checksum: int
    options: Options
    points: list[SweepPoint] = field(default_factory=list)
    fault: str = ""
    run: SweepRun | None = field(default=None, compare=False)

    @property
    def title(self) -> str:
        """Such as ``Limit of line L3, 50 to 150 MW · Three buses · Refined``."""
        unit = QUANTITIES[self.quantity].unit
        span = f"{self.values[0]:,g} to {self.values[-1]:,g}{unit if unit == '%' else f' {unit}'}"
        return f"{self.subject}, {span} · {self.case_name} · {_method_text(self.options)}"

    def is_of(self, draft: Draft) -> bool:
        """Whether ``draft`` is the case that was varied."""
        return self.case_checksum == _checksum(draft)

    def collect(self) -> None:
        """Take the points that have been solved in the background since the last call."""
        run = self.run
        if run is None:
            return
        has_ended = run.job.wait()  # asked first, so that no point can come after it
        self.points = run.points
        if has_ended:
            self.run = None
            self.fault = str(run.job.value() or "")

    def stop(self) -> None:
        """End the sweep early. It keeps the points that it has."""
        if self.run:
            self.run.job.stop.set()


def start_sweep(
    sweeps: Sequence[KeptSweep],
    draft: Draft,
    *,
    baseline: Draft,
    options: Options,
    quantity: str,
    values: list[float],
    details: Mapping[str, Any],
) -> list[KeptSweep]:
    """Start a sweep in the background. One that is still running is stopped.

    Args:
        sweeps: The sweeps so far, oldest first.
        draft: The case to vary, which must be valid.
        baseline: The what-if baseline.
        options: The method and its settings.
        quantity: What to vary, as a key of ``sfuc.whatif.sweeps.QUANTITIES``.
        values: Up to ``MAX_POINTS`` values of that quantity, in ascending order.
        details: Further arguments of ``sfuc.whatif.sweep``, such as ``bus``.

    Returns:
        The last ``MAX_SWEEPS`` sweeps, of which the new one is last.
    """
    if draft.case is None or not 0 < len(values) <= MAX_POINTS:
        raise ValueError(f"a sweep needs a valid case, and 1 to {MAX_POINTS} values")
    for earlier in sweeps:
        earlier.stop()
    reserve = None if "reserve" in draft.rules_off else draft.reserve
    sweep = KeptSweep(
        number=sweeps[-1].number + 1 if sweeps else 1,
        quantity=quantity,
        subject=_subject(quantity, details),
        values=values,
        case_name=draft.title,
        case_checksum=_checksum(draft),
        options=options,
        run=SweepRun(
            draft.case,
            options,
            quantity,
            values,
            reserve=reserve,
            baseline=baseline.case,
            **details,
        ),
    )
    return [*sweeps, sweep][-MAX_SWEEPS:]


def _subject(quantity: str, details: Mapping[str, Any]) -> str:
    """The quantity with every one of its ``details``."""
    at_bus = f" at bus {details['bus']}" if details.get("bus") else ""
    if quantity == "line_limit":
        return f"Limit of line {details['line']}"
    if quantity == "moved_load":
        source = f"bus {details['from_bus']}" if details.get("from_bus") else "all other buses"
        return f"Load moved from {source} to bus {details['to_bus']}"
    if quantity == "fuel_cost":
        units = listing(details.get("units", ()), _UNITS_NAMED)
        return (
            f"Cost of {details['fuel']}, burnt by {units}"
            if units
            else f"Cost of {details['fuel']}"
        )
    if quantity == "battery" and "hours" in details:
        efficiency = f"{100 * details['round_trip']:g}% round trip"
        return f"Battery{at_bus} ({details['hours']:g} h, {efficiency})"
    return QUANTITIES[quantity].title + at_bus


def _method_text(options: Options) -> str:
    """The method's title, and those of its settings that are not the defaults."""
    used, default = options.in_effect(), Options(options.method)
    changed = [
        f"{name.replace('_', ' ')} {getattr(used, name)}"
        for name in (*SETTINGS, "gap", "time_limit")
        if getattr(used, name) != getattr(default, name)
    ]
    return ", ".join([METHODS[options.method].title, *changed])


def _checksum(draft: Draft) -> int:
    return zlib.crc32(cached_pack(draft).encode())
