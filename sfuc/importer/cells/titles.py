"""Which table a file, a sheet or a title is named after, and which bus or plant a label is."""

import re
from collections.abc import Iterable

from sfuc.case.fields import FIELDS
from sfuc.importer.cells.headers import squash, without_brackets

_GREEN = "(renewables?|wind|solar|pv|v?res?|and)"
_TITLES = {
    "renewables": rf"{_GREEN}+(plants|farms|generators|units|sources)?",
    "profiles": rf"{_GREEN}*(profiles?|availability|capacityfactors?|cf)|generatorsvariability",
    "storage": r"(energy|battery)?storages?(units)?|stores|batter(y|ies)|b?ess",
    "system": r"system|settings|parameters|policy|carbon",
    "buses": r"bus(s?es)?|nodes?",
    "bus_load": r"(bus|nodal|node)(load|demand)s?|(load|demand)s?(by|per|at)(bus|node)(es|s)?",
    "lines": r"(transmission)?lines?|branch(es)?|network|transmission",
}
_AROUND = re.compile(r"^table([ivx]+\b|\d+)?|(?<=.)(data|table|list|parameters|info)$")
_QUANTITY = re.compile(
    r"(?i)(?<![a-z])(load|demand|pd|at|cf|profile|availability|output|[kmg]w|pu)(?![a-z])|%"
)


def table_named(name: str) -> str | None:
    """The optional table, other than the pins, of which this is a usual name."""
    text = _AROUND.sub("", squash(re.sub(r"(?i)^table [ivx]+\b", "", name[:80])))
    return next((kind for kind, pattern in _TITLES.items() if re.fullmatch(pattern, text)), None)


def belongs(name: str) -> bool:
    """Whether a file or a sheet of this name is read where it stands beside units and load."""
    return name.lower() in FIELDS or squash(name) == "costs" or table_named(name) is not None


class Names:
    """Finds a row by its name, or by a label such as ``Bus 01`` or ``Load at bus 1 (MW)``."""

    def __init__(self, names: Iterable[object]) -> None:
        self.all = dict.fromkeys(name for name in names if isinstance(name, str) and name)
        self._loose: dict[str, str | None] = {}
        for name in self.all:
            self._loose[_key(name)] = None if _key(name) in self._loose else name

    def find(self, label: str) -> str | None:
        """The one name that the label can mean."""
        if label in self.all or not self.all:
            return label if self.all else None
        bare = without_brackets(label[:120])
        keys = map(_key, (label, bare, _QUANTITY.sub(" ", bare)))
        return next(filter(None, (self._loose.get(key) for key in keys if key)), None)


def _key(name: str) -> str:
    text = re.sub(r"[\s_#]+", "", name.casefold()).removesuffix(".0")
    return re.sub(r"^(bus|node)(?=.)", "", re.sub(r"^(bus|node)?0+(?=\d)", "", text))
