"""What each stage returns: its schedule and its decisions, as data.

Arrays are units by hours, in the case's order. Records name units and count hours from 1.
"""

from sfuc.records.completion import (
    Change,
    Dispatch,
    Improvement,
    Move,
    MoveKind,
    Recovery,
    RecoveryDecision,
)
from sfuc.records.sf import (
    CheckDecision,
    FeasibilityCheck,
    HourBased,
    HourDecision,
    HourProgramme,
    Lock,
    Pattern,
    PatternDecision,
    ReserveBased,
    ReserveDecision,
    StartCharge,
    UnitBased,
)
from sfuc.records.stage import Blocks, Reading, Resources, Stage
from sfuc.records.wider import Network, NetworkDecision, StoragePlan

__all__ = [
    "Blocks",
    "Change",
    "CheckDecision",
    "Dispatch",
    "FeasibilityCheck",
    "HourBased",
    "HourDecision",
    "HourProgramme",
    "Improvement",
    "Lock",
    "Move",
    "MoveKind",
    "Network",
    "NetworkDecision",
    "Pattern",
    "PatternDecision",
    "Reading",
    "Recovery",
    "RecoveryDecision",
    "ReserveBased",
    "ReserveDecision",
    "Resources",
    "Stage",
    "StartCharge",
    "StoragePlan",
    "UnitBased",
]
