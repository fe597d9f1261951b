"""A case as the arrays that solvers work on."""

from sfuc.components.thermal.fleet import fleet_of

__all__ = ["fleet_of"]
