"""The spinning reserve constraint. The dispatch, the MILP and the market's LP all use this one."""

from collections.abc import Iterable

import numpy as np

from sfuc.common.arrays import Floats, Ints
from sfuc.lp.model import Entries, LinearModel
from sfuc.optimization.power_balance import PowerBalance


def add_reserve_requirement(
    model: LinearModel,
    requirement: Floats,
    terms: Iterable[Entries],
    balance: PowerBalance | None,
    fixed: Floats | float = 0.0,
) -> Ints:
    """Equation (5) of the SF paper: in each hour t, the headroom covers the reserve requirement.

        sum over running units j of (available[j, t] - power[j, t])
            + the reserve of other components >= requirement[t]

    Args:
        model: The model to add the rows to.
        requirement: MW, (hours,).
        terms: The part of the thermal units' headroom that depends on the model's variables, and
            any slack, as (hours, columns, MW).
        balance: The model's other components, or ``None`` if it has thermal units alone.
        fixed: The rest of the thermal units' headroom in MW, (hours,).

    Returns:
        The rows, (hours,). Their shadow prices are the reserve prices.
    """
    other_components = balance.reserve_terms() if balance else []
    return model.add_rows(requirement - fixed, np.inf, [*terms, *other_components])
