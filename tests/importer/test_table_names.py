"""Files, sheets and titles are recognised by the name of the table that they hold."""

import pytest

from sfuc.case.fields import OPTIONAL, TABLES
from sfuc.importer.cells.table_names import is_case_table_name, table_named


@pytest.mark.parametrize("table", OPTIONAL)
def test_each_optional_table_is_recognised_by_its_name_and_its_title(table):
    expected = None if table == "pins" else table  # pins are found by their headings
    title = TABLES[table].title
    for name in (table, table.upper(), title, f"Table IV {title}", f"{title} data"):
        assert table_named(name) == expected
        assert is_case_table_name(name)


@pytest.mark.parametrize(
    ("name", "table"),
    [("Branch data", "lines"), ("BESS", "storage"), ("Nodal demand", "bus_load"), ("Notes", None)],
)
def test_other_usual_names(name, table):
    assert table_named(name) == table
