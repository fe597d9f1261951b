"""Read JSON so that every way of being malformed becomes a message with its place."""

import json
import math
from typing import Any

from sfuc.formats.limits import refusal


def parse_json(place: str, text: str | bytes) -> dict[str, Any]:
    """The object that the text holds."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                raise refusal(place, f"the key {key[:60]!r} is used twice in one object")
            found[key] = value
        return found

    try:
        # Whole numbers become floats at once, so that none can be too long to convert later.
        data = json.loads(text, object_pairs_hook=unique, parse_int=float)
    except json.JSONDecodeError as error:
        message = f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}"
        raise refusal(place, message) from None
    except UnicodeError:
        raise refusal(place, "not JSON: the file is not Unicode text") from None
    except RecursionError:
        raise refusal(place, "the JSON is nested too deeply") from None
    if not isinstance(data, dict):
        raise refusal(place, "the JSON must be one object, in { }")
    return data


class Node:
    """A part of a JSON file that knows its path, for messages."""

    def __init__(self, value: Any, place: str, path: str = "") -> None:
        self.value, self.place, self.path = value, place, path

    def __getitem__(self, key: str) -> "Node":
        path = f"{self.path}.{key}".removeprefix(".")
        if key not in self._as(dict, "an object"):
            raise refusal(self.place, f"{path} is missing")
        return Node(self.value[key], self.place, path)

    def get(self, key: str) -> "Node | None":
        """The member, or ``None`` if it is absent or null."""
        return None if self._as(dict, "an object").get(key) is None else self[key]

    def members(self) -> dict[str, "Node"]:
        """The members of an object."""
        return {key: self[key] for key in self._as(dict, "an object")}

    def items(self, count: int | None = None) -> list["Node"]:
        """The entries of a list, which must be ``count`` if that is given."""
        entries = self._as(list, "a list")
        if count not in (None, len(entries)):
            raise refusal(self.place, f"{self.path} has {len(entries)} entries, not {count}")
        return [Node(entry, self.place, f"{self.path}[{k}]") for k, entry in enumerate(entries)]

    def number(self) -> float:
        """A finite number; true and false are 1 and 0."""
        if not math.isfinite(self._as(float | bool, "a number")):
            raise refusal(self.place, f"{self.path} is not a finite number")
        return float(self.value)

    def whole(self) -> int:
        """A whole number."""
        if not self.number().is_integer():
            raise refusal(self.place, f"{self.path} must be a whole number, not {self.value:g}")
        return int(self.value)

    def numbers(self, count: int) -> list[float]:
        """A list of that many numbers."""
        return [entry.number() for entry in self.items(count)]

    def _as(self, kind: Any, name: str) -> Any:
        if not isinstance(self.value, kind):
            raise refusal(self.place, f"{self.path} must be {name}")
        return self.value
