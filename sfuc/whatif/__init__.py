"""What-if studies: change a case, sweep it, and compare two results. No function edits in place."""

from sfuc.whatif.edits import pin_unit, scale_load, set_horizon, set_reserve
from sfuc.whatif.families import FAMILIES, families_in, switch_off
from sfuc.whatif.reserve import ReserveRule

__all__ = [
    "FAMILIES",
    "ReserveRule",
    "families_in",
    "pin_unit",
    "scale_load",
    "set_horizon",
    "set_reserve",
    "switch_off",
]
