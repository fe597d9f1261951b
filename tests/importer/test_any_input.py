"""Whatever the bytes, the reader gives a case or says why not; past its limits it refuses."""

import io
import json
import random
import zipfile

import pytest

from sfuc.formats.limits import MAX_BYTES, MAX_CELLS
from sfuc.importer.prompts import obstacles
from tests.formats.test_pglib import PGLIB
from tests.importer.support import LOAD, UNITS, case, reading, refusal, text, transposed, workbook

VALUES = [
    "", "", "-", "0", "1", "2", "3", "24", "96", "-5", "0.5", "1,200", "1.200", "1e999", "nan",
    "9999999999999999999999999999999999999999", "45000", "2400", "1700000000", "5%", "3 kW",
    "$4", "n/a", "on", "U1", "Total", "1-4", "H2", '"', "=A1", "0:00", "24:00", "01/02/2024",
    "2024-03-31 02:00", "2024-10-27T02:00+01:00", "0:00 - 1:00", "9+2P", "5:1 9:2",
]  # fmt: skip
UNIT_HEADINGS = [
    "name", "p_max", "Pmax (kW)", "Pmin (%)", "cost_linear", "a", "b", "c", "Heat rate", "eff",
    "Fuel price", "count", "U0", "hours on", "ramp", "cost curve", "MUT",
]  # fmt: skip
LOAD_HEADINGS = [
    "hour", "Period", "Time", "Year", "Month", "Day", "Minute", "demand", "Load", "Reserve (%)",
    "Wind", "unit", "state", "[MW]",
]  # fmt: skip
HEADINGS = UNIT_HEADINGS + LOAD_HEADINGS
CELLS = VALUES + HEADINGS
FREE_ANSWERS = ["1", "2", "15", "0", "-1", "nan", "2024-01-02", "x", ""]


def answer_at_random(rng, **tables):
    """Answer at random until there is a case or a fault."""
    answers = {}
    for _ in range(8):
        found = reading(**tables, columns=answers)
        assert (found.case is None) == bool(obstacles(found))
        if found.case or found.faults:
            return
        for question in found.open_questions:
            answers[question.key] = rng.choice(list(question.options) or FREE_ANSWERS)
        for kind, roles in (("units", UNIT_HEADINGS), ("load", LOAD_HEADINGS)):
            for column in found.unclear(kind):
                answers[f"{kind}:{column.label}"] = column.guess or rng.choice([*roles, "ignore"])


def scrambled(rng, rows):
    rows = [list(row) for row in rows[: rng.randint(1, 7)]]
    for _ in range(rng.randint(1, 5)):
        row, move = rng.choice(rows), rng.random()
        if move < 0.5 and row:
            row[rng.randrange(len(row))] = rng.choice(CELLS)
        elif move < 0.75:
            head, cells = rng.choice(HEADINGS), rng.choices(VALUES, k=2)
            for k, each in enumerate(rows):
                each.insert(0, rng.choice(cells) if k else head)
        elif move < 0.9:
            rows.insert(rng.randint(0, len(rows)), rng.choices(CELLS, k=rng.randint(0, 4)))
        else:
            del row[rng.randint(0, 3) :]
    return rows


@pytest.mark.parametrize("seed", range(4))
def test_scrambled_tables(seed):
    rng = random.Random(seed)
    for _ in range(40):
        narrow = [row[:2] + row[4:5] for row in UNITS]
        tables = [
            rng.choice([UNITS, narrow, transposed(UNITS)]),
            rng.choice([LOAD, LOAD, transposed(LOAD)]),
        ]
        units, load = (text(scrambled(rng, rows), rng.choice(",,;\t |")) for rows in tables)
        answer_at_random(
            rng, **rng.choice([{"both": units + load}, {"units": units, "load": load}])
        )


@pytest.mark.parametrize(
    "original",
    [
        workbook(units=UNITS[:3], load=LOAD[:3]),
        json.dumps(PGLIB).encode(),
        text(UNITS).encode("utf-16"),
    ],
    ids=["xlsx", "json", "utf-16"],
)
def test_damaged_files(original):
    rng = random.Random(0)
    for _ in range(40):
        data = bytearray(original[: rng.choice([None, None, rng.randrange(len(original))])])
        for _ in range(rng.randint(0, 3)):
            at = rng.randrange(len(data) + 1)
            data[at : at + 1] = rng.randbytes(1)
        answer_at_random(rng, both=bytes(data))


def test_a_case_at_the_limits_is_read():
    units = "p_max,cost_linear\n" + "9,7\n" * 5000
    found = case(units, "demand\n" + "5\n" * 744)
    assert (len(found.units), found.hours) == (5000, 744)
    assert "5,001 units are more than the limit" in refusal(units + "9,7\n")


def test_too_much_is_refused():
    assert "limit of 50 MB" in refusal(b"1" * (MAX_BYTES + 1))
    assert "2,000,000 cells" in refusal(b"1," * 3 * MAX_CELLS)
    assert "250,000 rows" in refusal(b"1\n" * 250_001)
    assert "more units than the limit" in refusal(b"p_max,mc\n" + b"9,7\n" * 10_000)
    assert "1,000 columns" in refusal(text([["p_max", "mc", *"x" * 1000], [1] * 1002]))


@pytest.mark.parametrize("member", ["units.csv", "[Content_Types].xml"])
def test_the_limit_holds_after_unpacking(member):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(member, bytes(MAX_BYTES + 1))
    assert "unpacks to more than the limit" in refusal(both=data.getvalue())
