"""What ``sfuc settle`` prints: a market settlement as plain text or as JSON."""

import json
import textwrap

import pandas as pd

from sfuc.common.phrases import money
from sfuc.explain.display import size_text
from sfuc.markets import summary
from sfuc.markets.settlement import ACCOUNT, RULES, Pricing, Settlement
from sfuc.result import Result

_MAX_SELLERS_SHOWN = 120
_TITLE_WIDTH = 15
_TEXT_WIDTH = 90
_KEYS_FROM_RESULT = ("format", "status", "method", "total_cost", "units", "problems", "notices")


def settlement_json(result: Result, pricing: Pricing, settlement: Settlement | None) -> str:
    """One JSON object with the outcome of the solve, the prices and the accounts.

    Args:
        result: The solve.
        pricing: The pricing rule that was asked for.
        settlement: ``None`` if there is no schedule. The prices and accounts are then null.
    """
    full_result = result.to_dict()
    content = {key: full_result[key] for key in _KEYS_FROM_RESULT}
    if settlement is None:
        content["pricing"] = pricing
        content |= dict.fromkeys(("price", "reserve_price", *ACCOUNT))
    else:
        content |= settlement.to_dict()
        content["notices"] = [*result.notices, *settlement.notices]
    return json.dumps(content)


def settlement_summary(result: Result, settlement: Settlement) -> str:
    """The totals, hourly prices and sellers' accounts in the ``settlement`` of a ``result``."""
    facts = {
        "Case": f"{result.case.name} ({size_text(result.case)})",
        "Method": f"{result.method}, costing {money(result.total_cost or 0.0)}",
        "Pricing": RULES[settlement.pricing].lower(),
    }
    facts |= {title: money(amount) for title, amount in summary.headline(settlement).items()}
    sentences = [
        summary.losers_text(settlement),
        summary.payments_text(settlement),
        summary.proof_text(settlement),
    ]
    sections = [
        [f"{title + ':':{_TITLE_WIDTH}}{value}" for title, value in facts.items()],
        textwrap.wrap(" ".join(sentences), _TEXT_WIDTH),
        _table_lines(summary.by_hour(settlement), decimals=4),
        _seller_lines(summary.by_seller(settlement)),
    ]
    return "\n\n".join("\n".join(lines) for lines in sections)


def _seller_lines(accounts: pd.DataFrame) -> list[str]:
    """The accounts, whose last row is the total. Of many sellers, only the least profitable."""
    sellers, total = accounts.iloc[:-1], accounts.tail(1)
    hidden = len(sellers) - _MAX_SELLERS_SHOWN
    if hidden <= 0:
        return _table_lines(accounts, decimals=2)
    least_profitable = sellers.nsmallest(_MAX_SELLERS_SHOWN, "Profit")
    return [
        *_table_lines(pd.concat([least_profitable, total]), decimals=2),
        f"{hidden:,} sellers with higher profits appear only in the total; --json lists them all.",
    ]


def _table_lines(frame: pd.DataFrame, decimals: int) -> list[str]:
    columns = [_padded_column(str(title), values, decimals) for title, values in frame.items()]
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]


def _padded_column(title: str, values: pd.Series, decimals: int) -> list[str]:
    """The title and the cells at one width, with numbers to the right and text to the left."""
    if values.dtype.kind == "f":
        # Adding 0.0 turns -0.0 into 0.0.
        cells = [f"{round(value, decimals) + 0.0:,.{decimals}f}" for value in values]
        pad = str.rjust
    else:
        cells = [" ".join(str(value).split()) for value in values]
        pad = str.ljust
    width = max(len(cell) for cell in (title, *cells))
    return [pad(cell, width) for cell in (title, *cells)]
