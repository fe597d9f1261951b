"""Read JSON so that any malformed value gives an error with its path, such as ``power[1][0]``."""

import json
import math
from typing import Any

from sfuc.formats.limits import MAX_QUOTED, refusal


def parse_json(place: str, text: str | bytes) -> "JsonNode":
    """The top-level object in ``text``, the content of the file named ``place``.

    Raises:
        CaseError: If the text is not one JSON object, or if any object repeats a key.
    """

    def without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for key, value in pairs:
            if key in members:
                raise refusal(place, f"the key {key[:MAX_QUOTED]!r} is used twice in one object")
            members[key] = value
        return members

    try:
        # Integers become floats at once, so that none can be too long to convert later.
        data = json.loads(text, object_pairs_hook=without_duplicates, parse_int=float)
    except json.JSONDecodeError as error:
        position = f"line {error.lineno}, column {error.colno}"
        raise refusal(place, f"this is not valid JSON at {position}: {error.msg}") from None
    except UnicodeError:
        raise refusal(place, "this is not JSON, because it is not Unicode text") from None
    except RecursionError:
        raise refusal(place, "the JSON is nested too deeply") from None
    if not isinstance(data, dict):
        raise refusal(place, "the JSON must be one object, in { }")
    return JsonNode(data, place)


class JsonNode:
    """One value in a JSON file. Asking for it as the wrong type raises ``CaseError``.

    Attributes:
        value: The parsed value. Every number is a float.
        place: The name of the file.
        path: Where the value is in the file, such as ``Buses.b1``.
    """

    def __init__(self, value: Any, place: str, path: str = "") -> None:
        self.value = value
        self.place = place
        self.path = path

    def __getitem__(self, key: str) -> "JsonNode":
        """The object's member named ``key``, which is required."""
        if key not in self._expect(dict, "an object"):
            raise refusal(self.place, f"{self.path_to(key)} is missing")
        return JsonNode(self.value[key], self.place, self.path_to(key))

    def path_to(self, key: str) -> str:
        """The path of the member named ``key``."""
        return f"{self.path}.{key}".removeprefix(".")

    def get(self, key: str) -> "JsonNode | None":
        """The object's member named ``key``, or ``None`` if it is absent or null."""
        if self._expect(dict, "an object").get(key) is None:
            return None
        return self[key]

    def members(self) -> dict[str, "JsonNode"]:
        """The members of an object, by key."""
        return {key: self[key] for key in self._expect(dict, "an object")}

    def items(self, count: int | None = None) -> list["JsonNode"]:
        """The entries of a list. If ``count`` is given, there must be that many."""
        entries = self._expect(list, "a list")
        if count is not None and len(entries) != count:
            raise refusal(self.place, f"{self.path} has {len(entries)} entries, not {count}")
        return [JsonNode(entry, self.place, f"{self.path}[{k}]") for k, entry in enumerate(entries)]

    def number(self) -> float:
        """The value as a finite number; true and false are 1 and 0."""
        if not math.isfinite(self._expect(float | bool, "a number")):
            raise refusal(self.place, f"{self.path} is not a finite number")
        return float(self.value)

    def whole(self) -> int:
        """The value as a whole number."""
        if not self.number().is_integer():
            raise refusal(self.place, f"{self.path} must be a whole number, not {self.value:g}")
        return int(self.value)

    def numbers(self, count: int) -> list[float]:
        """The value as a list of ``count`` numbers."""
        return [entry.number() for entry in self.items(count)]

    def text(self) -> str:
        """The value as text. A whole number is accepted too, since buses are often numbered."""
        if isinstance(self.value, float):
            return str(self.whole())
        return str(self._expect(str, "text")).strip()

    def _expect(self, kind: Any, description: str) -> Any:
        if not isinstance(self.value, kind):
            raise refusal(self.place, f"{self.path} must be {description}")
        return self.value
