"""Replay a stage from its records, one moment at a time.

A moment is the schedule just after one decision, or after one hour in a stage that works hour by
hour. Moment 0 is the stage as a whole.
"""

from dataclasses import replace

from sfuc.explain.stages import explainer_class, explainer_for
from sfuc.explain.stages.base import Moment
from sfuc.records import Stage
from sfuc.result import Result


def moment_count(stage: Stage) -> int:
    """How many moments ``stage`` has, not counting moment 0. A dispatch has one for each hour."""
    return explainer_class(stage).moment_count(stage)


def moment(result: Result, stage: Stage, number: int) -> Moment:
    """One moment in the replay of a stage.

    Args:
        result: A result of ``solve``.
        stage: One of ``result.stages``.
        number: From 1 to ``moment_count(stage)``, or 0 for the stage as a whole.

    Returns:
        The commitment at that moment, and what has just been decided, in words.

    Raises:
        ValueError: If the stage has no such moment.
    """
    last = moment_count(stage)
    if not 0 <= number <= last:
        raise ValueError(f"{stage.name} has moments 0 to {last}, not {number}")
    explainer = explainer_for(result, stage)
    if number == 0:
        now = Moment(explainer.outline(), stage.commitment, whole=True)
    else:
        now = explainer.moment(number)
    if now.whole or (number == last and explainer.cumulative):
        return replace(now, power=stage.power, whole=True, decided=None)
    return now
