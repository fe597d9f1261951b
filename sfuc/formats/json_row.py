"""One component in the JSON of Egret, UnitCommitment.jl or pglib-uc.

It remembers which keys have been read, so that the reader can report the others.
"""

from collections.abc import Iterator

from sfuc.formats.case_builder import CaseBuilder
from sfuc.formats.hourly_row import HourlyRow
from sfuc.formats.json_tree import JsonNode
from sfuc.formats.limits import check_count


class JsonRow(HourlyRow):
    """A JSON object that describes a component, or that holds a section of the file."""

    def __init__(self, name: str, node: JsonNode, builder: CaseBuilder) -> None:
        super().__init__(name.strip(), node.place, builder)
        self._node = node
        given = (key for key, member in node.members().items() if member.value is not None)
        self._unread_keys = dict.fromkeys(given)

    def get(self, key: str) -> JsonNode | None:
        """The member named ``key``, or ``None`` if it is absent or null."""
        self._unread_keys.pop(key, None)
        return self._node.get(key)

    def __getitem__(self, key: str) -> JsonNode:
        """The member named ``key``, which is required."""
        return self.get(key) or self._node[key]

    def has(self, key: str) -> bool:
        return self.get(key) is not None

    def locate(self, key: str) -> str:
        return self._node.path_to(key)

    def parse_text(self, key: str) -> str | None:
        return self[key].text() if self.has(key) else None

    def parse_number(self, key: str) -> float:
        return self[key].number()

    def values(self, key: str, default: float | None = None) -> list[float]:
        if not self.has(key):
            return [self.number(key, default)]
        return [entry.number() for entry in self.hourly_entries(self[key])]

    def hourly_entries(self, node: JsonNode) -> list[JsonNode]:
        """Each hour's entry if ``node`` is a list or an Egret time series; else just ``node``."""
        if isinstance(node.value, dict) and node.value.get("data_type") == "time_series":
            return node["values"].items(self.builder.hours)
        if isinstance(node.value, list):
            return node.items(self.builder.hours)
        return [node]

    def commitment(self, key: str) -> list[bool | None]:
        """The state that ``key`` fixes in each hour: true is on, false is off, ``None`` is free."""
        if not self.has(key):
            return [None] * self.builder.hours
        entries = self.hourly_entries(self[key])
        states = [None if entry.value is None else bool(entry.number()) for entry in entries]
        return self.for_each_hour(states)

    def children(self, key: str, max_count: int) -> Iterator["JsonRow"]:
        """The components in the object under ``key``. More than ``max_count`` are refused."""
        members = self[key].members() if self.has(key) else {}
        check_count(self.place, len(members), max_count, f"entries of {key}")
        return (JsonRow(name, member, self.builder) for name, member in members.items())

    def unread_keys(self) -> list[str]:
        """An empty list or object holds nothing, so its key is not among these."""
        return [key for key in self._unread_keys if self._node[key].value not in ({}, [])]

    def skip(self) -> None:
        """Count every key as read, for a component that is dropped or left out as a whole."""
        self._unread_keys.clear()
