"""The ten-unit tables typed out afresh, and short ways to read text and workbooks."""

import io
from pathlib import Path

import openpyxl
import pytest

from sfuc import Case, Unit
from sfuc.importer.prompts import obstacles
from sfuc.importer.reader import read
from sfuc.importer.sources import Source

FIELDS = [
    "name", "p_max", "p_min", "cost_fixed", "cost_linear", "cost_quadratic", "min_up", "min_down",
    "hot_start_cost", "cold_start_cost", "cold_start_hours", "initial_hours",
]  # fmt: skip
ROWS = [
    ["U1", 455, 150, 1000, 16.19, 0.00048, 8, 8, 4500, 9000, 5, 8],
    ["U2", 455, 150, 970, 17.26, 0.00031, 8, 8, 5000, 10000, 5, 8],
    ["U3", 130, 20, 700, 16.6, 0.002, 5, 5, 550, 1100, 4, -5],
    ["U4", 130, 20, 680, 16.5, 0.00211, 5, 5, 560, 1120, 4, -5],
    ["U5", 162, 25, 450, 19.7, 0.00398, 6, 6, 900, 1800, 4, -6],
    ["U6", 80, 20, 370, 22.26, 0.00712, 3, 3, 170, 340, 2, -3],
    ["U7", 85, 25, 480, 27.74, 0.00079, 3, 3, 260, 520, 2, -3],
    ["U8", 55, 10, 660, 25.92, 0.00413, 1, 1, 30, 60, 0, -1],
    ["U9", 55, 10, 665, 27.27, 0.00222, 1, 1, 30, 60, 0, -1],
    ["U10", 55, 10, 670, 27.79, 0.00173, 1, 1, 30, 60, 0, -1],
]
DEMAND = [
    700, 750, 850, 950, 1000, 1100, 1150, 1200, 1300, 1400, 1450, 1500,
    1400, 1300, 1200, 1050, 1000, 1100, 1200, 1400, 1300, 1100, 900, 800,
]  # fmt: skip
UNITS = [FIELDS, *ROWS]
LOAD = [["hour", "demand"], *([hour, mw] for hour, mw in enumerate(DEMAND, 1))]
TEN = Case(tuple(Unit(**dict(zip(FIELDS, row, strict=True))) for row in ROWS), DEMAND)


def shared(*parts):
    """A file in ../shared. The test is skipped if the file is absent."""
    path = Path(__file__).resolve().parents[3].joinpath("shared", *parts)
    if not path.exists():
        pytest.skip(f"../shared/{'/'.join(parts)} is not here")
    return path


def text(rows, separator=",", cell=str):
    return "".join(separator.join(map(cell, row)) + "\n" for row in rows)


def transposed(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book)


def saved(book):
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def reading(units=None, load=None, *, both=None, columns=None, **answers):
    """Read two tables, or one file with both. A table left out is the clean one."""
    given = {"units": units or text(UNITS), "load": load or text(LOAD)}
    sources = [
        Source(f"my-{table}", data.encode() if isinstance(data, str) else data, table)
        for table, data in ({None: both} if both is not None else given).items()
    ]
    answers = {key.replace("_", "-"): str(answer) for key, answer in answers.items()}
    return read(sources, answers | (columns or {}))


def folder(files, *, base=None, columns=None, **answers):
    """Read files that are given by their names."""
    sources = [
        Source(name, data.encode() if isinstance(data, str) else data)
        for name, data in files.items()
    ]
    answers = {key.replace("_", "-"): str(answer) for key, answer in answers.items()}
    return read(sources, answers | (columns or {}), base=base)


def case_of(found):
    assert found.case is not None, "\n".join(map(str, obstacles(found)))
    return found.case


def errors_of(found):
    assert found.case is None
    return "\n".join(map(str, obstacles(found)))


def notices_of(found):
    return "\n".join(map(str, found.notices))


def case(*args, **kwargs):
    return case_of(reading(*args, **kwargs))


def demand(load, **answers):
    return list(case(load=load, **answers).demand)


def unit(table, **answers):
    return case(table, **answers).units[0]


def refusal(*args, **kwargs):
    """What the command line would say about input that gives no case."""
    return errors_of(reading(*args, **kwargs))


def notices(*args, **kwargs):
    return notices_of(reading(*args, **kwargs))
