"""A paste into the editor of a cost curve is read like any other."""

import pytest

from sfuc.case.fields import FIELDS
from sfuc.importer.pasted.pairs import read_pairs

CURVE, START_UP_COSTS = (field for field in FIELDS["units"] if field.kind == "pairs")


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("150\t3000\n455\t", [[150, 3000], [455, None]]),
        ("150 3000\r\n455 9000\r\n", [[150, 3000], [455, 9000]]),
        ("150,5\t3.000,25\n455\t9.000,5", [[150.5, 3000.25], [455, 9000.5]]),
        ("150\t$3,000.00", [[150, 3000]]),
    ],
)
def test_numbers_are_read_as_a_sheet_writes_them(text, rows):
    assert read_pairs(text, CURVE, 0).rows == rows


def test_one_column_goes_to_the_selected_side():
    assert read_pairs("700\n\n1000", START_UP_COSTS, 1).rows == [[700], [None], [1000]]


def test_an_interpreted_number_is_reported():
    rows, notes = read_pairs("150\t950\n455\t1.150", CURVE, 0)
    assert rows == [[150, 950], [455, 1150]]
    assert "1.150" in " ".join(notes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1.150\t2.300", "decimals, thousands"),
        ("1\t2\t3", "wider than the table"),
        ("150\tlots", r"'lots', for \$/h in row 1, is not a plain number"),
    ],
)
def test_what_is_not_clearly_numbers_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_pairs(text, CURVE, 0)
