"""A method with its settings, as the dashboard, links and lessons hold them."""

from dataclasses import dataclass, replace

from sfuc.methods.settings import SETTINGS, Settings
from sfuc.methods.table import method_named

MAX_SECONDS = 600
MAX_GAP = 0.1


@dataclass(frozen=True)
class Options(Settings):
    """Arguments of ``sfuc.solve``, within what a shared server can afford; else ``ValueError``."""

    method: str = "sf"

    def __post_init__(self) -> None:
        super().__post_init__()
        method_named(self.method)
        sound = {"time_limit": 1 <= self.time_limit <= MAX_SECONDS, "gap": self.target <= MAX_GAP}
        for name, setting in SETTINGS.items():
            value = getattr(self, name)
            sound[name] = not setting.most or (type(value) is int and 1 <= value <= setting.most)
        for name, fine in sound.items():
            if not fine:
                raise ValueError(f"{name} cannot be {getattr(self, name)!r}")

    def in_effect(self) -> "Options":
        """With what the method does not use at its default, so that equal questions are equal."""
        unused = {*SETTINGS, "gap"}.difference(method_named(self.method).settings)
        return replace(self, **{name: getattr(Settings, name) for name in unused})
