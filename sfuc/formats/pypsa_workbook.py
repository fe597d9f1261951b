"""Look up values in a workbook from PyPSA's ``export_to_excel``.

It has a sheet for each file of PyPSA's CSV folder, under the same name, so ``pypsa_folder``
interprets both.
"""

from collections.abc import Mapping, Sequence

from sfuc.formats.limits import check_cells, refusal
from sfuc.formats.pypsa_tables import PypsaFolder

SheetRows = Sequence[Sequence[str | float]]  # a blank cell is "", and rows may differ in length

# PyPSA shortens these names to fit Excel's limit of 31 characters.
_FULL_NAMES = {
    "storage_units-soc_set": "storage_units-state_of_charge_set",
    "storage_units-eff_dispatch": "storage_units-efficiency_dispatch",
}


def is_pypsa_workbook(sheets: Mapping[str, SheetRows]) -> bool:
    """Whether ``sheets``, the rows of each by its name, are those of a PyPSA network."""

    def has_heading(sheet: str, heading: str) -> bool:
        return any(heading in row for row in sheets.get(sheet, [])[:1])

    if has_heading("network", "pypsa_version"):
        return True
    return sheets.keys() >= {"buses", "loads"} and has_heading("generators", "p_nom")


class PypsaWorkbook(PypsaFolder):
    """The sheets of one network, looked up by the names that they have as files of a folder."""

    def __init__(self, place: str, sheets: Mapping[str, SheetRows]) -> None:
        self._place = place
        self._sheets = sheets
        self._titles = {f"{_FULL_NAMES.get(title, title)}.csv": title for title in sheets}
        super().__init__(dict.fromkeys(self._titles, b""))

    def title(self, file: str) -> str:
        return f"sheet {self._titles.get(file, file.removesuffix('.csv'))}"

    def place(self, file: str) -> str:
        return f"{self._place}, {self.title(file)}"

    def _parse(self, file: str) -> list[list[str]]:
        rows = [list(map(_as_text, row)) for row in self._sheets[self._titles[file]] if row]
        width = max(map(len, rows), default=0)
        check_cells(self.place(file), width * len(rows))
        rows = [row + [""] * (width - len(row)) for row in rows]
        if rows and file.endswith("-pw.csv"):
            return _with_a_column_for_each_attribute(self.place(file), rows)
        return rows


def _as_text(cell: str | float) -> str:
    """The cell as CSV has it. A whole number has no decimals, since it may be a bus's name."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def _with_a_column_for_each_attribute(place: str, rows: list[list[str]]) -> list[list[str]]:
    """A sheet of piecewise curves in the layout of the folder's file.

    The sheet has a row for each breakpoint and attribute, and a column for each component. The file
    has a row for each breakpoint, and a column for each component and attribute.
    """
    header, *body = rows
    if header[:2] != ["breakpoint", "attribute"]:
        raise refusal(place, "the first two columns must be breakpoint and attribute")
    cells = {(row[0], row[1]): row[2:] for row in body}
    breakpoints = dict.fromkeys(row[0] for row in body)
    attributes = dict.fromkeys(row[1] for row in body)
    if len(body) != len(cells) or len(cells) != len(breakpoints) * len(attributes):
        raise refusal(place, "each breakpoint needs one row for each attribute")
    columns = [
        [name, attribute, *(cells[point, attribute][index] for point in breakpoints)]
        for index, name in enumerate(header[2:])
        for attribute in attributes
    ]
    return [list(row) for row in zip(["name", "attribute", *breakpoints], *columns, strict=True)]
