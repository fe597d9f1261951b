"""Refinement, which is not in the paper: improve SF's schedule and bound the optimum."""

from sfuc.control import Control
from sfuc.core.incumbent import Incumbent


def refine(incumbent: Incumbent, gap: float, control: Control) -> None:
    """Improve the incumbent."""
    incumbent.offer("exact_dispatch", incumbent.best.commitment)
