"""Keep a user's text from becoming a formula when a spreadsheet opens a CSV file."""

import re

# Apostrophes that the text already has count too, so that unguarding is exact.
_FORMULA = re.compile(r"'*(?:[=@\t\r]|[+-](?!\d+(?:\.\d+)?\Z))")


def guard(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would run it."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    """The inverse of ``guard``."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
