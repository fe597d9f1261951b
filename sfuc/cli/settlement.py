"""What ``sfuc settle`` prints."""

import json
import textwrap

import pandas as pd

from sfuc.common.phrases import money
from sfuc.explain.words import size_text
from sfuc.markets import summary
from sfuc.markets.settlement import ACCOUNT, RULES, Pricing, Settlement
from sfuc.result import Result

_MOST_ROWS = 120
_OF_THE_SOLVE = ("format", "status", "method", "total_cost", "units", "problems", "notices")


def settlement_json(result: Result, pricing: Pricing, settled: Settlement | None) -> str:
    """One object. Without a schedule, the prices and accounts are null."""
    solved, blank = result.to_dict(), dict.fromkeys(("price", "reserve_price", *ACCOUNT))
    own = settled.to_dict() if settled else {"pricing": pricing, **blank}
    return json.dumps({key: solved[key] for key in _OF_THE_SOLVE} | own)


def settlement_summary(result: Result, settled: Settlement) -> str:
    """The totals, each hour's prices, and each seller's account."""
    facts = {
        "Case": f"{result.case.name} ({size_text(result.case)})",
        "Method": f"{result.method}, costing {money(result.total_cost or 0.0)}",
        "Pricing": RULES[settled.pricing].lower(),
        **{term: money(amount) for term, amount in summary.headline(settled).items()},
    }
    told = summary.losers_text(settled), summary.payments_text(settled), summary.proof_text(settled)
    sellers = summary.by_seller(settled)
    if (hidden := len(sellers) - 1 - _MOST_ROWS) > 0:
        worst = sellers.iloc[:-1].nsmallest(_MOST_ROWS, "Profit")
        sellers = pd.concat([worst, sellers.tail(1)])
    parts = [
        [f"{name + ':':15}{value}" for name, value in facts.items()],
        textwrap.wrap(" ".join(told), 90),
        _table(summary.by_hour(settled)),
        _table(sellers)
        + [f"{hidden:,} that earn more are only in the total; --json has all."] * (hidden > 0),
    ]
    return "\n\n".join("\n".join(lines) for lines in parts)


def _table(frame: pd.DataFrame) -> list[str]:
    """Text to the left and numbers to the right."""
    columns = []
    for name, values in frame.items():
        numbers, decimals = values.dtype.kind == "f", 4 if "Set by" in frame else 2
        cells = [
            f"{round(value, decimals) + 0.0:,.{decimals}f}" if numbers else str(value)
            for value in values
        ]
        cells = [name, *(" ".join(cell.split()) for cell in cells)]
        width = max(map(len, cells))
        columns.append([(str.rjust if numbers else str.ljust)(cell, width) for cell in cells])
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
