"""Match a label in one table to the name of a bus or a renewable plant in another.

An hourly table has a column for each bus or plant, but its headings seldom repeat the names
exactly: the bus named ``1`` may be headed ``Bus 01`` or ``Load at bus 1 (MW)``.
"""

import re
import unicodedata
from collections.abc import Iterable

from sfuc.importer.cells.headers import MAX_HEADING_LENGTH, without_brackets

# Words of a heading that say what is measured, and not where.
_QUANTITY_WORDS = re.compile(
    r"(?i)(?<![a-z])(load|demand|pd|at|cf|profile|availability|output|[kmg]w|pu)(?![a-z])|%"
)
_BUS_IN_BRACKETS = re.compile(
    r"(?i)^\W*(?:load|demand)[\s_#]*\d*\s*[(\[](?:at )?((?:bus|node)[^()\[\]]+)[)\]]"
)


class NameMatcher:
    """Finds which of a set of names a label refers to.

    Args:
        names: The known names. Blanks and values that are not text are left out.

    Attributes:
        names: The distinct names, in their order, as the keys of a dictionary.
    """

    def __init__(self, names: Iterable[object]) -> None:
        self.names = dict.fromkeys(name for name in names if isinstance(name, str) and name)
        self._by_key: dict[str, str | None] = {}
        for name in self.names:
            key = _matching_key(name)
            self._by_key[key] = None if key in self._by_key else name  # a shared key is ambiguous

    def find(self, label: str) -> str | None:
        """The name that ``label`` refers to; ``None`` if there is none, or more than one."""
        if not self.names:
            return None
        if label in self.names:
            return label
        if bus := _BUS_IN_BRACKETS.search(label[:MAX_HEADING_LENGTH]):
            # In "Load 1 (bus 3)", the 1 numbers the load, and is no bus.
            return self._by_key.get(_matching_key(bus[1]))
        unbracketed = without_brackets(label[:MAX_HEADING_LENGTH])
        for text in (label, unbracketed, _QUANTITY_WORDS.sub(" ", unbracketed)):
            key = _matching_key(text)
            if key and self._by_key.get(key):
                return self._by_key[key]
        return None


def _matching_key(name: str) -> str:
    """The name without case, spacing, leading zeros, a trailing ".0" or a leading "bus"."""
    name = unicodedata.normalize("NFKC", name)  # macOS stores an accent as a character of its own
    text = re.sub(r"(?<=\d)[\s_#]+(?=\d)", "|", name.casefold())  # "1 3" is not bus 13
    text = re.sub(r"[\s_#]+", "", text).removesuffix(".0")
    text = re.sub(r"^(bus|node)?0+(?=\d)", "", text)
    return re.sub(r"^(bus|node)(?=.)", "", text)
