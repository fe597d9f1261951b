"""# ALIAS sfuc.explain.words -> the modules below."""

from sfuc.explain.display import decimals_for, field_label, size_text, tables_in_use
from sfuc.explain.wording import (
    changes_between,
    changes_text,
    gap_text,
    more_or_less,
    on_or_off,
    per_mwh,
    sentences,
    where_text,
)

state = on_or_off  # ALIAS

__all__ = [
    "changes_between",
    "changes_text",
    "decimals_for",
    "field_label",
    "gap_text",
    "more_or_less",
    "per_mwh",
    "sentences",
    "size_text",
    "state",
    "tables_in_use",
    "where_text",
]
