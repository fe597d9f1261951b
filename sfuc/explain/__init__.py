"""Explain a result in sentences and tables.

``why`` says why a thermal unit is on or off in an hour, and ``why_component`` does the same for a
storage unit, a renewable plant or load shedding. ``moment`` replays a stage decision by decision.

Explanations are worded from the records that each stage keeps, and never change a result. Three
of them need a number that no record holds, so they solve a small problem again and cache it:

- ``stages.hour_based`` solves one hour with a unit in the opposite state, to price that choice.
- ``prices.exact_prices`` dispatches a stage's commitment on the true cost curves.
- ``lines.line_effect_text`` dispatches with one unit-hour switched, to see if a line needs it.
"""

from sfuc.explain.components import why_component
from sfuc.explain.replay import moment, moment_count
from sfuc.explain.unit_hours import why

why_beside = why_component  # its name in release 0.2.0

__all__ = ["moment", "moment_count", "why", "why_beside", "why_component"]
