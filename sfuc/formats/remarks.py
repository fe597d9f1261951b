"""Collect what the user must be told when a case is converted from or to another format.

There are three kinds of remark:

* A note says how something was interpreted. It is only shown.
* An omission is a feature that the model cannot represent. The user must agree to leave it out.
* A refusal is a feature without which the case would be meaningless. The file is not read.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from sfuc.case import CaseError, Fault
from sfuc.common.phrases import listing
from sfuc.formats.amounts import Amount, CostRange
from sfuc.formats.limits import MAX_QUOTED

_MAX_NAMES_SHOWN = 4
# The names that other programs give to their fields in $ and in MW.
_COST_KEY = re.compile(r"(?i)cost|price|penalty|\$")
_POWER_KEY = re.compile(
    r"\(MW\)|[_ ]MW$|_requirement$|^(p_(\w+_)?set|p_m(in|ax)|inflow|gs|min_(dis)?charge_rate)$"
)


@dataclass
class Remarks:
    """The remarks on one file. Each text appears once, with the names of all that it concerns.

    Attributes:
        place: The file or folder, as messages name it.
        other_load: Whether the user has given a load in another file, to replace this file's.
    """

    place: str
    other_load: bool = False
    _notes: dict[str, list[str]] = field(default_factory=dict)
    _omissions: dict[str, list[str]] = field(default_factory=dict)
    _refusals: dict[str, list[str]] = field(default_factory=dict)
    _megawatts: dict[str, float] = field(default_factory=dict)
    _costs: dict[str, CostRange] = field(default_factory=dict)

    def note(self, text: str, *names: str) -> None:
        """Record ``text``, a sentence on how the components with these ``names`` were read."""
        self._notes.setdefault(text, []).extend(names)

    def omit(self, feature: str, *names: str) -> None:
        """Record that a ``feature`` of the components with these ``names`` is left out."""
        self._omissions.setdefault(feature, []).extend(names)

    def omit_capacity(self, feature: str, name: str, megawatts: float) -> None:
        """Record that the component ``name``, of that many MW, is left out as a ``feature``.

        A size of 0 or of infinity says nothing, and is not counted.
        """
        self.omit(feature, name)
        if 0 < megawatts < math.inf:
            self._megawatts[feature] = self._megawatts.get(feature, 0.0) + megawatts

    def omit_costs(self, feature: str, name: str, costs: Sequence[float], per: str = "") -> None:
        """Record that a ``feature`` of the component ``name`` is left out, with its ``costs``.

        Args:
            feature: What is left out.
            name: The component's name.
            costs: Its costs, in $.
            per: What they are paid for, such as "/MWh", if that is known.
        """
        self.omit(feature, name)
        finite = [cost for cost in costs if math.isfinite(cost)]
        if earlier := self._costs.get(feature):
            finite += [earlier.low, earlier.high]
        if finite:
            self._costs[feature] = CostRange(low=min(finite), high=max(finite), per=per)

    def omit_field(self, feature: str, name: str, key: str, values: Sequence[float]) -> None:
        """Record an omission, with the MW or costs in ``values`` if their ``key`` names either."""
        if _COST_KEY.search(key):
            self.omit_costs(feature, name, values)
        elif _POWER_KEY.search(key):
            self.omit_capacity(feature, name, max(map(abs, values), default=0.0))
        else:
            self.omit(feature, name)

    def refuse(self, feature: str, *names: str) -> None:
        """Record a ``feature`` of the components with these ``names`` that makes ``check`` fail."""
        self._refusals.setdefault(feature, []).extend(names)

    def check(self) -> None:
        """If anything was refused, raise ``CaseError`` with every refusal and omission."""
        if self._refusals:
            features = [*_with_names(self._refusals), *self.omissions]
            raise CaseError(Fault(self.place, f"outside sfuc's model: {each}") for each in features)

    @property
    def notes(self) -> list[str]:
        """The text of each note, followed by the names that it concerns."""
        return _with_names(self._notes)

    @property
    def omissions(self) -> list[str]:
        """Each feature that was left out, followed by the names that it concerns and its size."""
        return [
            f"{text}: {amount}" if str(amount) else text
            for text, amount in self.omitted_amounts.items()
        ]

    @property
    def omitted_amounts(self) -> dict[str, Amount]:
        """The MW and costs of each omission, by its feature and the names that it concerns."""
        amounts = (
            Amount(self._megawatts.get(feature), self._costs.get(feature))
            for feature in self._omissions
        )
        return dict(zip(_with_names(self._omissions), amounts, strict=True))


def _with_names(remarks: dict[str, list[str]]) -> list[str]:
    lines = []
    for text, names in remarks.items():
        if names:
            distinct = [name[:MAX_QUOTED] for name in dict.fromkeys(names)]
            lines.append(f"{text} ({listing(distinct, _MAX_NAMES_SHOWN)})")
        else:
            lines.append(text)
    return lines
