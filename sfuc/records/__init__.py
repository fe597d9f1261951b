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
    HourLP,
    Lock,
    Pattern,
    PatternDecision,
    ReserveBased,
    ReserveDecision,
    StartCharge,
    UnitBased,
)
from sfuc.records.stage import Blocks, Reading, Resources, Stage
from sfuc.records.storage_and_network import Network, NetworkDecision, StoragePlan

HourProgramme = HourLP  # its name in release 0.2.0

__all__ = [
    "Blocks",
    "Change",
    "CheckDecision",
    "Dispatch",
    "FeasibilityCheck",
    "HourBased",
    "HourDecision",
    "HourLP",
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
