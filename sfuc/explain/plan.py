"""# ALIAS sfuc.explain.plan -> the modules below."""

from sfuc.explain.storage_plan import net_load, plan_text
from sfuc.records.stage import net_injection

taken_off = net_injection  # ALIAS

__all__ = ["net_load", "plan_text", "taken_off"]
