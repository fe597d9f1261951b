"""# ALIAS sfuc.explain.beside -> the modules below."""

from sfuc.explain.components import (
    COMPONENT_LABELS,
    ComponentKind,
    component_names,
    dispatched_stage,
    resources_after,
    why_component,
)
from sfuc.explain.storage import StorageExplainer

KINDS = COMPONENT_LABELS  # ALIAS
Kind = ComponentKind  # ALIAS
dispatched = dispatched_stage  # ALIAS
in_force = resources_after  # ALIAS
subjects = component_names  # ALIAS
why_beside = why_component  # ALIAS
trader = StorageExplainer  # ALIAS

__all__ = ["KINDS", "Kind", "dispatched", "in_force", "subjects", "trader", "why_beside"]
