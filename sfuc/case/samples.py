"""The sample cases that ship with the product."""

import csv
from dataclasses import dataclass
from functools import cache

from sfuc.common.paths import SAMPLES


@dataclass(frozen=True)
class Sample:
    """A sample's name, as ``load_case`` takes it, with what it is and where it comes from."""

    name: str
    title: str
    description: str
    source: str
    group: str


@cache
def samples() -> tuple[Sample, ...]:
    """Every sample, the ten-unit system first."""
    with (SAMPLES / "index.csv").open(newline="", encoding="utf-8") as file:
        return tuple(Sample(**row) for row in csv.DictReader(file))
