"""# ALIAS sfuc.explain.decisions -> the modules below."""

from sfuc.explain.blocks import blocks_text
from sfuc.explain.stages.recovery import recovery_text
from sfuc.explain.stages.unit_based import added_hours

__all__ = ["added_hours", "blocks_text", "recovery_text"]
