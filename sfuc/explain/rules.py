"""# ALIAS sfuc.explain.rules -> the modules below."""

from sfuc.explain.violations import MINIMUM_TIMES, time_violations, violation_text

__all__ = ["MINIMUM_TIMES", "time_violations", "violation_text"]
