"""Compare sfuc's reading of a random file with the optimum of the program that the file is for."""

import importlib
import os

import pytest

import sfuc
from sfuc.importer.prompts import obstacles
from sfuc.importer.reader import read
from sfuc.importer.sources import sources_at

# Set SFUC_PEER_SEEDS to try more files than usual.
SEEDS = int(os.environ.get("SFUC_PEER_SEEDS", "0"))


def peer(module):
    """The imported module. If it is absent the test skips, unless SFUC_REQUIRE_PEERS is set."""
    if os.environ.get("SFUC_REQUIRE_PEERS"):
        return importlib.import_module(module)
    return pytest.importorskip(module, reason=f'{module} comes with: pip install -e ".[peers]"')


def optimum(case):
    """The case's optimum in $, or None if it has no feasible schedule."""
    result = sfuc.solve(case, "milp", gap=1e-9)
    return result.total_cost if result.status != "infeasible" else None


def compare(seeds, write_file, peer_optimum):
    """A file that is read with no question must have the peer's optimum, and most must be read.

    ``write_file(seed)`` returns a path, and ``peer_optimum(seed)`` the cost, None if infeasible.
    """
    seeds = SEEDS or seeds
    different, stopped, solved = {}, {}, 0
    for seed in range(seeds):
        found = read(sources_at(write_file(seed)), {})
        if found.case is None:
            stopped[seed] = [str(fault) for fault in obstacles(found)]
            continue
        ours, theirs = optimum(found.case), peer_optimum(seed)
        solved += theirs is not None
        if ours != (None if theirs is None else pytest.approx(theirs, rel=1e-6, abs=0.01)):
            different[seed] = (ours, theirs)
    assert not different
    assert solved >= seeds / 3, stopped


def some_of(rng, probability, **choices):
    """Each key, with that probability, and one of its choices as the value."""
    return {key: rng.choice(each) for key, each in choices.items() if rng.random() < probability}
