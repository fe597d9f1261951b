"""# ALIAS sfuc.explain.forcing -> the modules below."""

from sfuc.explain.pinning import pinned_text

forced_text = pinned_text  # ALIAS

__all__ = ["forced_text"]
