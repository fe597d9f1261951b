"""How many MW or dollars are at stake in something that is left out of a case."""

from dataclasses import dataclass

from sfuc.common.phrases import money, mw


@dataclass(frozen=True)
class CostRange:
    """The lowest and the highest of some costs, in $.

    Attributes:
        low: The lowest.
        high: The highest.
        per: What they are paid for, such as "/MWh"; empty if the file does not say.
    """

    low: float
    high: float
    per: str = ""

    def __str__(self) -> str:
        ends = dict.fromkeys(map(_dollars, (self.low, self.high)))
        return " to ".join(ends) + self.per


@dataclass(frozen=True)
class Amount:
    """The size of an omission.

    Attributes:
        megawatts: The total of its capacities or of the peaks of its hourly MW, if it has any.
        costs: The range of its costs, if it has any.
    """

    megawatts: float | None = None
    costs: CostRange | None = None

    def __str__(self) -> str:
        amounts = []
        if self.megawatts is not None:
            amounts.append(mw(self.megawatts))
        if self.costs is not None:
            amounts.append(str(self.costs))
        return ", ".join(amounts)


def _dollars(value: float) -> str:
    """A quadratic cost is often less than a cent, and must not be shown as $0."""
    if 0 < abs(value) < 0.1:
        return money(value, decimals=6).rstrip("0").rstrip(".")
    return money(value).removesuffix(".00")
