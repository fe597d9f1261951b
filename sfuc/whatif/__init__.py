"""What-if studies: change a case, sweep it, and compare two results. No function edits in place."""

from sfuc.diagnosis import apply_remedy
from sfuc.whatif.differences import Difference, difference
from sfuc.whatif.edits import pin_unit, scale_load, set_horizon, set_reserve
from sfuc.whatif.families import FAMILIES, families_in, switch_off
from sfuc.whatif.reserve import ReserveRule
from sfuc.whatif.settling import settle
from sfuc.whatif.sweeps import SweepPoint, sweep

__all__ = [
    "FAMILIES",
    "Difference",
    "ReserveRule",
    "SweepPoint",
    "apply_remedy",
    "difference",
    "families_in",
    "pin_unit",
    "scale_load",
    "set_horizon",
    "set_reserve",
    "settle",
    "sweep",
    "switch_off",
]
