"""One component in another program's JSON. It keeps track of the keys that were not read."""

from collections.abc import Iterator
from typing import TypeVar

from sfuc.formats.assembly import Assembly, check_count
from sfuc.formats.json_tree import Node
from sfuc.formats.limits import refusal

_Value = TypeVar("_Value")


class Record:
    """A key that has no default is required. An hourly value may be given once for all hours."""

    def __init__(self, name: str, node: Node, parts: Assembly) -> None:
        self.name, self.node, self.parts = name.strip(), node, parts
        self._unread = {key: None for key, item in node.members().items() if item.value is not None}

    def get(self, key: str) -> Node | None:
        """The member, or ``None`` if it is absent or null."""
        self._unread.pop(key, None)
        return self.node.get(key)

    def __getitem__(self, key: str) -> Node:
        return self.get(key) or self.node[key]

    def number(self, key: str, default: float | None = None) -> float:
        """A number that cannot change from hour to hour."""
        return default if default is not None and not self.get(key) else self[key].number()

    def text(self, key: str, default: str | None = None) -> str:
        """A name or a label."""
        return default if default is not None and not self.get(key) else text_in(self[key])

    def bus(self, key: str) -> str:
        """The name of a bus that exists."""
        return self.parts.bus(self.text(key), self[key].path)

    def each_hour(self, node: Node) -> list[Node]:
        """The hourly entries of a list, or of Egret's time series; else the one for all hours."""
        if isinstance(node.value, dict) and node.value.get("data_type") == "time_series":
            return node["values"].items(self.parts.hours)
        return node.items(self.parts.hours) if isinstance(node.value, list) else [node]

    def values(self, key: str, default: float | None = None) -> list[float]:
        """One number, or one for each hour."""
        if default is not None and not self.get(key):
            return [default]
        return [entry.number() for entry in self.each_hour(self[key])]

    def series(self, key: str, default: float | None = None) -> list[float]:
        """A number for each hour."""
        return self.spread(self.values(key, default))

    def spread(self, values: list[_Value]) -> list[_Value]:
        """One value, or one for each hour, as one for each hour."""
        return values * (self.parts.hours // len(values))

    def steady(self, key: str, default: float | None = None) -> float:
        """A number that the format lets change from hour to hour, and the model does not."""
        return self.parts.steady(self.values(key, default), key, self.name)

    def states(self, key: str) -> list[bool | None]:
        """On, off or free, for each hour."""
        if not (node := self.get(key)):
            return [None] * self.parts.hours
        entries = self.each_hour(node)
        return self.spread([None if e.value is None else bool(e.number()) for e in entries])

    def lacks(self, key: str, what: str, neutral: float = 0.0) -> None:
        """A number that is outside the model unless it is ``neutral``."""
        if set(self.values(key, neutral)) != {neutral}:
            self.parts.remarks.omit(f"{what} {key}", self.name)

    def children(self, key: str, most: int) -> Iterator["Record"]:
        """The components under a key."""
        members = node.members() if (node := self.get(key)) else {}
        check_count(self.node.place, len(members), most, f"entries of {key}")
        return (Record(name, member, self.parts) for name, member in members.items())

    def rest(self, *known: str) -> dict[str, Node]:
        """The members that were not read, are not empty and are not ``known``."""
        left = {key: self.node[key] for key in self._unread if key not in known}
        return {key: node for key, node in left.items() if node.value not in ({}, [])}


def text_in(node: Node) -> str:
    """Text; a whole number will do as a name."""
    if isinstance(node.value, float):
        return str(node.whole())
    if not isinstance(node.value, str):
        raise refusal(node.place, f"{node.path} must be text")
    return node.value.strip()
