"""The records of the methods that courses teach."""

from typing import Literal

States = Literal["auto", "all", "priority"]
StepRule = Literal["adaptive", "book", "shrinking"]
