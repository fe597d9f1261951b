"""The case sizes, in unit-hours, at which refinement changes its strategy."""

from sfuc.components.thermal.fleet import Fleet
from sfuc.subproblems.identical_units import identical_units_of

TINY_UNIT_HOURS = 150  # up to here, the whole MILP is solved without a first improvement
SMALL_UNIT_HOURS = 300  # up to here, MILPs alone are quick, and no kernel needs compiling
LARGE_UNIT_HOURS = 3000  # above this, nobody expects an answer at once, so slow steps run too
MAX_MILP_UNIT_HOURS = 6000  # above this, a MILP is quick only if most outputs are fixed


def grouped_unit_hours(fleet: Fleet) -> int:
    """The size of a MILP of ``fleet``: its unit-hours, with identical units counted once."""
    return identical_units_of(fleet).fleet.unit_hours


def is_small(fleet: Fleet) -> bool:
    """Whether MILPs alone refine a case with this ``fleet`` quickly."""
    return grouped_unit_hours(fleet) <= SMALL_UNIT_HOURS
