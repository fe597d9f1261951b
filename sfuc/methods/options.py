"""A method's name together with its settings, as the dashboard, links and lessons hold them.

These values come from visitors to a shared server, so they have tighter limits than the
arguments of ``sfuc.solve``.
"""

from dataclasses import dataclass, replace

from sfuc.methods.settings import SETTINGS, Settings
from sfuc.methods.table import method_named

MAX_SECONDS = 600  # the longest time limit
MAX_GAP = 0.1  # the largest optimality gap, as a fraction


@dataclass(frozen=True)
class Options(Settings):
    """The arguments of ``sfuc.solve``: the ``Settings``, and the name of the ``method``.

    Raises:
        ValueError: If a value is unknown, or more than a shared server allows.
    """

    method: str = "sf"

    def __post_init__(self) -> None:
        super().__post_init__()
        method_named(self.method)
        is_allowed = {
            "time_limit": 1 <= self.time_limit <= MAX_SECONDS,
            "gap": self.target_gap <= MAX_GAP,
        }
        for name, setting in SETTINGS.items():
            if setting.choices is None:
                value = getattr(self, name)
                is_allowed[name] = type(value) is int and 1 <= value <= setting.maximum
        for name, allowed in is_allowed.items():
            if not allowed:
                raise ValueError(f"{name} cannot be {getattr(self, name)!r}")

    def in_effect(self) -> "Options":
        """A copy in which the settings that the method ignores have their default values.

        Options that ask for the same solve then compare equal, and can share a cached result.
        """
        ignored = {*SETTINGS, "gap"}.difference(method_named(self.method).settings)
        return replace(self, **{name: getattr(Settings, name) for name in ignored})
