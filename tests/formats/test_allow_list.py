"""The one rule by which every reader accounts for the fields that it does not use."""

from sfuc.formats.allow_list import AllowList
from sfuc.formats.remarks import Remarks
from sfuc.formats.source_row import SourceRow

PUMPS = AllowList(
    "pumps", harmless=("colour", "q_*"), neutral={"loss": 0}, features={"price": "bids"}
)


class DictRow(SourceRow):
    def __init__(self, cells):
        super().__init__("pumps.csv")
        self.cells = cells

    def has(self, key):
        return self.cells.get(key) is not None

    def locate(self, key):
        return key

    def parse_text(self, key):
        return str(self.cells[key])

    def parse_number(self, key):
        return self.cells[key]


def omissions(**cells):
    remarks = Remarks("pumps.csv")
    PUMPS.check(DictRow(cells), cells, remarks, "P1")
    return remarks.omissions


def test_harmless_neutral_and_blank_fields_pass():
    assert omissions(colour="red", q_max=5.0, loss=0.0, blank=None) == []


def test_every_other_field_is_named_even_if_it_is_zero():
    assert omissions(loss=0.1, price=3.0, max_starts=0.0) == [
        "loss of pumps (P1)",
        "bids (P1): $3",
        "the field 'max_starts' of pumps (P1)",
    ]
