"""# ALIAS sfuc.explain.cells -> the modules below."""

from sfuc.explain.unit_hours import HistoryEntry, Reason

Entry = HistoryEntry  # ALIAS

__all__ = ["Entry", "Reason"]
