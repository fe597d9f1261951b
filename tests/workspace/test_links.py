"""Links and saved work: exact, bounded, and readable by every later release."""

import base64
import json
import random
import zlib
from contextlib import suppress
from dataclasses import replace

import pytest

import sfuc
from sfuc import Pin, whatif
from sfuc.case.samples import samples
from sfuc.workspace import Draft, Options, Workspace, editing, links, saving
from sfuc.workspace.draft import sample_draft
from sfuc.workspace.packing import MAX_UNPACKED, UnreadableError, pack, unpack

TEN = sample_draft("ten_unit")

# Written by version 0.1.0. Never change these: people hold links like them.
FIRST_LINK = (
    "1.eJyVUctOwzAQ_BW0Z1PZfSiQEx8BJ4QiE2-IhR_BXkNRlX9nnbao5YZ88szOemZ8gKA9QguPGG5LsHSTvzOhBwEJM6"
    "ZP5p5hwtRjIBBKruSLgDgMFfY2dGUCBrL2k6trCBniNazvR-zfoVWNVDu52d7dC6hMZuUBHqCVAqbO6z2020audrNQf8"
    "556uTwSSn4lSjJRB8zdYPdo1nmlquzAXWCdnMGPoo2SZPtl5kxUpdJJ-oqeZI5c4WF4hxHGguZ-BWuQMsBrHbdGEvKR3"
    "Dm-C5qcxHLoNeBgWYtL2ps1rOQ_zm8eLLh2NfSKXewgZqhcMA1WyRNtZn6HdVGnMjGKjiARxojW-DnB27EsOzVxf6dye"
    "0irGlHnd6qfuAYMM8_6Xagsw"
)
FIRST_SAVED = (
    '{"format": 1, "steps": [[0, 0, 0], [1, 1, 1]], "position": 1, "scenarios": {"kept": 1}, "opt'
    'ions": {"method": "sf", "blocks": 10, "start_charge": "full", "time_limit": 60.0, "gap": nul'
    'l}, "drafts": ["1.eJx9jEEKwjAQRa8ifx1lgorac7grpYQ4YLEZQyYKIt69k7Uif_n-e29ISIwOZ5b1Q6a60pdWTn'
    'AorFyexnpkLpGlwnna0OCgIeW5WZVlbJbd45XjDZ0_kN_Tdnc8OTSi5pP7mkXme7j8hv9mYp6kVYfPArUjMso", "1.e'
    "JxNUMsOAiEM_BXT88agiQf5Ab_AkzGkLjVLwpYVipoY_13A9XHrTGeGDg9gHAk07FmceLKLHhNBB5ESxWvZHGCi2BMLd"
    "Gqpjh1kdpIK__hYd0U-mdExaNUmvIPedtCHJObs7mTbokHvmDCCXs_4ktFGFNc3SckweQK9eo823LiBIYhJglFMNc1p3"
    's7cEHJMjUxDlmr6ycZcHom5xJzRJ3qW-31A286vvhZvaUQu3Oavtqoz0w1Pnr7d_pjaUdW4yXH9jePzBfolbo4"]}'
)


def encoded(content):
    data = content if isinstance(content, bytes) else json.dumps(content).encode()
    return "1." + base64.urlsafe_b64encode(zlib.compress(data)).decode().rstrip("=")


def test_the_first_links_still_open():
    workspace = Workspace()
    links.open_link(workspace, FIRST_LINK)
    case, ten = workspace.draft.case_as_entered, sfuc.load_case("ten_unit")
    assert case.units[:9] == (replace(ten.units[0], p_max=470.5), *ten.units[2:])
    assert case.units[9].name == "U11"
    assert case.demand == (720, *ten.demand[1:])
    assert case.reserve[0] == 72
    assert case.pins == (Pin("U3", 2, False),)
    assert workspace.draft.rules_off == ("min_up",)
    assert workspace.options == Options("refined", blocks=4, reading="exact")
    assert workspace.step.baseline.case == ten


def test_the_first_saved_work_still_opens():
    workspace = saving.restore(FIRST_SAVED)
    assert workspace.draft.case == sfuc.Case((sfuc.Unit(name="G", p_max=9, cost_linear=2),), (5,))
    assert workspace.scenarios == {"kept": (workspace.draft, workspace.step.baseline)}
    workspace.undo()
    assert workspace.draft.case == sfuc.load_case("ten_unit")


@pytest.mark.parametrize("sample", samples(), ids=lambda sample: sample.name)
def test_every_sample_with_edits_fits_in_a_link(sample):
    draft = sample_draft(sample.name)
    draft = editing.delete_rows(draft.with_case(whatif.scale_load(draft.case, 0.97)), "units", [1])
    sender, receiver = Workspace(), Workspace()
    sender.edit(draft)
    links.open_link(receiver, links.link_text(sender))
    assert receiver.draft.case == draft.case
    assert receiver.draft.name == sample.title


@pytest.mark.parametrize("seed", range(12))
def test_any_edits_valid_or_not_come_back_exactly(seed):
    rng = random.Random(seed)
    draft = TEN if seed % 2 else Draft.of(TEN.case)
    for _ in range(8):
        row = rng.randrange(len(draft.tables["units"]))
        number = rng.choice([None, 0, -1, 2.5, 1e300, 0.1 + 0.2, rng.random()])
        text = rng.choice([None, "", "U1", "1", "=A1 é $", "10:3 x"])
        cells = {rng.choice(["p_max", "min_up", "ramp_up", "must_run"]): number}
        cells[rng.choice(["name", "cost_points"])] = text
        draft = editing.set_cells(draft, "units", {row: cells})
        draft = editing.set_cells(draft, "load", {rng.randrange(24): {"demand": number}})
        draft = rng.choice([editing.copy_rows, editing.delete_rows])(draft, "units", [row])
    back, _ = unpack(pack(draft))
    assert back.same_as(draft)
    assert back.faults == draft.faults


def test_a_cut_or_mistyped_link_is_refused_and_changes_nothing():
    workspace = Workspace()
    damaged = [FIRST_LINK[:end] for end in range(len(FIRST_LINK) - 1)]
    damaged += [FIRST_LINK[:at] + "é" + FIRST_LINK[at + 1 :] for at in (0, 1, 50)]
    damaged += [FIRST_LINK[:40] + FIRST_LINK[40:60].swapcase() + FIRST_LINK[60:]]
    for text in damaged:
        with pytest.raises(UnreadableError, match="damaged"):
            links.open_link(workspace, text)
    assert workspace.untouched


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"sample": "../four_unit"}, "does not have"),
        ({"check": 1}, "figures are different"),
        ({"units": [0] * 5001}, "limit of 5,000 rows"),
        ({"units": [{"inertia": 1}]}, "newer version"),
        ({"name": "\ud800"}, "damaged"),
        ({"options": {"blocks": 10**6}}, "damaged"),
    ],
)
def test_a_link_that_cannot_be_honoured_says_why(change, reason):
    with pytest.raises(UnreadableError, match=reason):
        links.open_link(Workspace(), encoded(unpack(FIRST_LINK)[1] | change))


def test_unpacking_is_bounded_and_knows_later_formats():
    with pytest.raises(UnreadableError, match="more than the limit"):
        unpack(encoded(b" " * (MAX_UNPACKED + 1)))
    with pytest.raises(UnreadableError, match="newer version"):
        unpack("3" + FIRST_LINK[1:])
    with pytest.raises(UnreadableError, match="newer version"):
        saving.restore('{"format": 4}')


def test_any_content_gives_a_usable_draft_or_a_refusal():
    rng, content = random.Random(0), unpack(FIRST_LINK)[1]
    odd = [None, True, -99, 10**400, 1.5, float("inf"), "x", [], [[]], {}, {"@": "x"}, ["x", 1]]
    rows = [
        [{key: value}] for key in ("name", "p_max", "hour", "state", "must_run") for value in odd
    ]
    changes = [{key: value} for key in content for value in odd]
    changes += [{rng.choice(["units", "load", "pins"]): row} for row in rows * 2]
    opened = []
    for change in changes:
        workspace = Workspace()
        with suppress(UnreadableError):
            links.open_link(workspace, encoded(content | change))
            opened.append(workspace)
    assert 0 < len(opened) < len(changes)
    for workspace in opened:
        assert (workspace.draft.case is None) == bool(workspace.draft.faults)
        assert len(editing.pin_runs(workspace.draft)) <= len(workspace.draft.tables["pins"])
        assert saving.restore(saving.save(workspace)).draft.same_as(workspace.draft)


def test_saved_work_keeps_the_nearest_steps_and_the_current_one_at_any_size(monkeypatch):
    workspace = Workspace(options=Options("milp", gap=0.001))
    for demand in range(701, 715):
        workspace.edit(editing.set_cells(TEN, "load", {0: {"demand": demand}}))
    workspace.undo()
    back = saving.restore(saving.save(workspace))
    assert [step.draft.case.demand[0] for step in back.steps] == list(range(703, 715))
    assert (back.draft.case.demand[0], back.options) == (713, workspace.options)
    monkeypatch.setattr(saving, "HISTORY_CHARACTERS", 0)
    (only,) = saving.restore(saving.save(workspace)).steps
    assert (only.draft.case.demand[0], only.origin.case.demand[0]) == (713, 700)


@pytest.mark.parametrize("text", ["", "[]", "{", '{"format": 1}', FIRST_SAVED.replace("1.", "1.A")])
def test_damaged_saved_work_is_refused(text):
    with pytest.raises(UnreadableError, match="damaged"):
        saving.restore(text)
