"""What-if studies: edit a case, sweep one of its quantities, and compare two results.

Cases are immutable, so every edit returns a new case.
"""

from sfuc.diagnosis import apply_remedy
from sfuc.whatif.differences import Difference, difference
from sfuc.whatif.edits import pin_unit, scale_load, set_horizon, set_reserve
from sfuc.whatif.families import FAMILIES, families_in, switch_off
from sfuc.whatif.network import move_load, set_line_limit, take_line_out
from sfuc.whatif.paired_solve import solve_against_baseline
from sfuc.whatif.reserve import ReserveRule
from sfuc.whatif.resources import add_battery, add_plant, scale_fuel_cost, set_carbon_price
from sfuc.whatif.sweeps import SweepPoint, sweep

settle = solve_against_baseline  # its name in release 0.2.0

__all__ = [
    "FAMILIES",
    "Difference",
    "ReserveRule",
    "SweepPoint",
    "add_battery",
    "add_plant",
    "apply_remedy",
    "difference",
    "families_in",
    "move_load",
    "pin_unit",
    "scale_fuel_cost",
    "scale_load",
    "set_carbon_price",
    "set_horizon",
    "set_line_limit",
    "set_reserve",
    "settle",
    "solve_against_baseline",
    "sweep",
    "switch_off",
    "take_line_out",
]
