"""# ALIAS sfuc.explain.spending -> the modules below."""

from sfuc.explain.cost_changes import cost_changes

spending = cost_changes  # ALIAS

__all__ = ["spending"]
