"""A program written against a release finds every name, and may call it as it did."""

import json
from pathlib import Path

from tests.support.surface import surface

RELEASED = json.loads((Path(__file__).parent / "data" / "surface_dfc975d.json").read_text())
# None stands for the reading's own charge. docs/upgrading.md says what that changes.
NEW_DEFAULTS = {("sfuc:solve", "start_charge"), ("sfuc:hour_based", "start_charge")}


def test_every_released_name_is_there():
    assert len(RELEASED) > 100 and not RELEASED.keys() - surface().keys()


def test_released_calls_still_bind():
    for name, arguments in surface().items():
        old = RELEASED.get(name, arguments)
        now = {argument: (kind, default) for argument, kind, default in arguments}
        for place, (argument, kind, default) in enumerate(old):
            assert now[argument][0] == kind, (name, argument)
            assert kind == "KEYWORD_ONLY" or arguments[place][0] == argument, (name, argument)
            kept = default in (None, now.pop(argument)[1])
            assert kept or (name, argument) in NEW_DEFAULTS, (name, argument)
        assert all(default or kind.startswith("VAR") for kind, default in now.values()), name
