"""Whatever the damage, a reader gives a case or an error that names its place."""

import json
import random
import re

import pytest

from sfuc.formats.pypsa_export import pypsa_files
from sfuc.importer.prompts import obstacles
from tests.formats.peer_files import PYPSA, TRIANGLE, egret, import_files, random_case, ucjl

_ROUNDS = 60
_WORDS = ("", "0", "-1", "0.5", "1e308", "-1e308", "1e-320", "Inf", "-Inf", "NaN", "x", "True",
          "[", "]", "'", '"', ";", ",", "\n", "...", "%", "{", "9" * 400)  # fmt: skip
_VALUES = (None, 0, -1, 0.5, 1e308, -1e308, 1e-320, True, "", "x", [], {}, [[]], [0, 1e308],
           [None, None], {"values": 1},
           {"data_type": "time_series", "values": [1, {}]})  # fmt: skip


def damaged_text(text, rng):
    if rng.random() < 0.15:
        return text[: rng.randrange(len(text) + 1)]
    word = rng.choice(list(re.finditer(r"[\w.]+|\W|\Z", text)))
    return text[: word.start()] + rng.choice(_WORDS) + text[word.end() :]


def damaged_tree(data, rng):
    def slots(inner):
        for key in inner if isinstance(inner, dict) else range(len(inner)):
            yield inner, key
            yield from slots(inner[key]) if isinstance(inner[key], dict | list) else ()

    data = json.loads(json.dumps(data))
    inner, key = rng.choice(list(slots(data)))
    inner[key] = rng.choice(_VALUES)
    return data


@pytest.mark.parametrize(
    "files",
    [
        {"a.m": TRIANGLE},
        {"a.json": ucjl()},
        {"a.json": egret()},
        PYPSA,
        {name: data.decode() for name, data in pypsa_files(random_case(5))[0].items()},
    ],
    ids=["matpower", "ucjl", "egret", "pypsa", "export"],
)
def test_a_damaged_file_gives_a_case_or_an_error(files):
    refused = 0
    for seed in range(_ROUNDS):
        rng, damaged = random.Random(seed), dict(files)
        for name in rng.choices(list(files), k=rng.randint(1, 2)):
            damage = damaged_text if isinstance(damaged[name], str) else damaged_tree
            damaged[name] = damage(damaged[name], rng)
        found = import_files(damaged, leave_out=True)
        faults = obstacles(found)
        assert (found.case is None) == bool(faults), seed
        assert all(fault.table and fault.message for fault in faults), seed
        refused += bool(faults)
    assert 0 < refused < _ROUNDS
