"""A stage as a whole, and its decisions one at a time, rebuilt from its records."""

from dataclasses import replace

from sfuc.explain.stages import teller, teller_class
from sfuc.explain.stages.base import Moment
from sfuc.records import Stage
from sfuc.result import Result


def moment_count(stage: Stage) -> int:
    """How many moments the stage has to replay. The dispatch has one for each hour."""
    return teller_class(stage).count(stage)


def moment(result: Result, stage: Stage, number: int) -> Moment:
    """The stage after its first ``number`` moments, or with 0 the stage as a whole."""
    if not 0 <= number <= (last := moment_count(stage)):
        raise ValueError(f"{stage.name} has moments 0 to {last}, not {number}")
    words = teller(result, stage)
    now = words.moment(number) if number else Moment(words.outline(), stage.commitment, whole=True)
    if now.whole or (number == last and words.cumulative):
        return replace(now, power=stage.power, whole=True, decided=None)
    return now
