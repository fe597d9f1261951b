"""A program written against a release finds every name, and may call it as it did."""

import json
from pathlib import Path

import pytest

from tests.support.surface import surface

DATA = Path(__file__).parent / "data"
# How many public names each release had.
RELEASES = {"0.1.0": 126, "0.2.0": 231}
# None stands for the reading's own charge. docs/upgrading.md says what that changes.
NEW_DEFAULTS = {
    ("0.1.0", "sfuc:solve", "start_charge"),
    ("0.1.0", "sfuc:hour_based", "start_charge"),
}


def released(version):
    return json.loads((DATA / f"release_{version}" / "surface.json").read_text())


@pytest.mark.parametrize("version", RELEASES)
def test_every_released_name_is_there(version):
    assert len(released(version)) == RELEASES[version]
    assert not released(version).keys() - surface().keys()


@pytest.mark.parametrize("version", RELEASES)
def test_released_calls_still_bind(version):
    today = surface()
    for name, old in released(version).items():
        arguments = today[name]
        now = {argument: (kind, default) for argument, kind, default in arguments}
        for place, (argument, kind, default) in enumerate(old):
            assert now[argument][0] == kind, (name, argument)
            assert kind == "KEYWORD_ONLY" or arguments[place][0] == argument, (name, argument)
            kept = default in (None, now.pop(argument)[1])
            assert kept or (version, name, argument) in NEW_DEFAULTS, (name, argument)
        assert all(default or kind.startswith("VAR") for kind, default in now.values()), name
