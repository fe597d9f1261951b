"""The ten-unit case is read correctly from every layout and file type in which people save it."""

import io
import zipfile
from dataclasses import replace
from datetime import datetime, time, timedelta

import openpyxl
import pytest
import xlwt

from tests.importer.support import (
    DEMAND,
    FIELDS,
    LOAD,
    ROWS,
    TEN,
    UNITS,
    case,
    demand,
    notices,
    reading,
    refusal,
    saved,
    text,
    transposed,
    unit,
    workbook,
)  # fmt: skip


def format_number(cell, thousands, mark="."):
    if isinstance(cell, str):
        return cell
    return f"{cell:,}".translate(str.maketrans({",": thousands, ".": mark}))


def markdown(rows):
    rule = ["---"] * len(rows[0])
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in [rows[0], rule, *rows[1:]])


def with_total(rows):
    return [*rows, ["Total", *(sum(column[1:]) for column in transposed(rows)[1:])]]


FORMS = {
    "tabs": lambda rows: text(rows, "\t"),
    "semicolons": lambda rows: text(rows, ";"),
    "spaces": lambda rows: text(rows, " "),
    "aligned": lambda rows: text(rows, "", lambda cell: f"{cell:>18}"),
    "padded": lambda rows: text(rows, " , "),
    "quoted": lambda rows: text(rows, ",", lambda cell: f'"{cell}"'),
    "decimal commas": lambda rows: text(rows, ";", lambda cell: format_number(cell, "", ",")),
    "thousands points": lambda rows: text(rows, ";", lambda cell: format_number(cell, ".", ",")),
    "thousands commas": lambda rows: text(rows, ",", lambda cell: f'"{format_number(cell, ",")}"'),
    "thousands commas, tabs": lambda rows: text(rows, "\t", lambda cell: format_number(cell, ",")),
    "thousands spaces": lambda rows: text(
        rows, ";", lambda cell: format_number(cell, "\u202f", ",")
    ),
    "thousands apostrophes": lambda rows: text(rows, ",", lambda cell: format_number(cell, "'")),
    "typeset minus": lambda rows: text(rows).replace("-", "−"),
    "utf-8 mark": lambda rows: text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: text(rows, "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16, no mark": lambda rows: text(rows).encode("utf-16-be"),
    "windows": lambda rows: ("Données de l’été\n" + text(rows, ";")).encode("cp1252"),
    "old mac": lambda rows: text(rows).replace("\n", "\r"),
    "doubled line ends": lambda rows: text(rows).replace("\n", "\r\r\n"),
    "declared separator": lambda rows: "sep=;\n" + text(rows, ";"),
    "title": lambda rows: "TABLE 6\nData of the base problem, 1996\n\n" + text(rows),
    "export details": lambda rows: "Exported,2024-05-01\nRows,10\n\n" + text(rows),
    "blank rows": lambda rows: text([*rows[:3], [], *rows[3:], [""] * 4, []]),
    "row of dashes": lambda rows: text([rows[0], ["-"] * len(rows[0]), *rows[1:]]),
    "footnote": lambda rows: text(rows) + "\nSource: Kazarlis et al. (1996)\n",
    "total": lambda rows: text(with_total(rows)),
    "repeated header": lambda rows: text([*rows[:6], rows[0], *rows[6:]]),
    "reversed columns": lambda rows: text([row[::-1] for row in rows]),
    "index column": lambda rows: text([[k - 1 if k else "", *r] for k, r in enumerate(rows)]),
    "markdown": lambda rows: f"```\n{markdown(rows)}```\n",
    "latex": lambda rows: "\\hline\n" + text(rows, " & ").replace("\n", " \\\\\n"),
    "horizontal": lambda rows: text(transposed(rows)),
    "horizontal, spaces": lambda rows: "Some title\n" + text(transposed(rows), " "),
    "horizontal, wrapped": lambda rows: text(
        transposed(rows[:6]) + transposed([rows[0], *rows[6:]]), "\t"
    ),
    "xlsx": lambda rows: workbook(Sheet1=rows),
    "xlsx, offset": lambda rows: workbook(a=[["Title"], [], *([None, None, *r] for r in rows)]),
    "xlsx, text": lambda rows: workbook(notes=[["Read me"]], b=[list(map(str, r)) for r in rows]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_ten_unit_case(form):
    assert case(FORMS[form](UNITS), FORMS[form](LOAD)) == TEN


@pytest.mark.parametrize("between", [[], [[]], [[], ["DEMAND"]], [["Load pattern"], []]])
@pytest.mark.parametrize("load", [LOAD, transposed(LOAD)], ids=["vertical", "horizontal"])
@pytest.mark.parametrize("units", [UNITS, transposed(UNITS)], ids=["vertical", "horizontal"])
def test_stacked_tables(units, load, between):
    assert case(both=text([["GENERATORS"], *units, *between, *load])) == TEN
    assert case(both=workbook(data=[*load, *between[:1], *units])) == TEN


@pytest.mark.parametrize("gap", [[], [None]])
def test_tables_side_by_side(gap):
    units = UNITS + [[None] * len(FIELDS)] * (len(LOAD) - len(UNITS))
    assert case(both=workbook(data=[u + gap + k for u, k in zip(units, LOAD, strict=True)])) == TEN


def test_units_in_two_tables_are_joined_by_name():
    limits, rest = [row[:3] for row in UNITS], [row[:1] + row[3:] for row in UNITS]
    assert case(both=workbook(limits=limits, costs=[rest[0], *rest[:0:-1]], demand=LOAD)) == TEN


def test_xls():
    book = xlwt.Workbook()
    stamps = [[datetime(2024, 5, 1) + timedelta(hours=k), mw] for k, mw in enumerate(DEMAND)]
    for title, rows in {"Gens": UNITS, "Day": [["Time", "Load"], *stamps]}.items():
        sheet = book.add_sheet(title)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                style = "DD/MM/YY hh:mm" if isinstance(cell, datetime) else "General"
                sheet.write(r, c, cell, xlwt.easyxf(num_format_str=style))
    assert case(both=saved(book)) == TEN


@pytest.mark.parametrize("separator", ["\t", " "])
@pytest.mark.parametrize("corner", [[""], []])
def test_a_table_copied_from_a_paper(separator, corner):
    labels = ["P_j", r"P_{\downarrow}", "a_j", "b_j", "c_j", "UT_j", "DT_j", "hc_j", "cc_j"]
    labels += ["t_j^{cold}", "ini state"]
    names = [f"Unit {j}" for j in range(1, 11)]
    rows = [[label, *row[1:]] for label, row in zip(labels, transposed(UNITS)[1:], strict=True)]
    rows[-1][1:] = [f"{hours:+}".replace("-", "−") for hours in rows[-1][1:]]
    units = "TABLE VI\nUNIT CHARACTERISTICS\n\n" + text([corner + names, *rows], separator)
    load = "TABLE V\n\n" + "".join(
        text([["Hour", *range(k + 1, k + 7)], ["Load (MW)", *DEMAND[k : k + 6]]], separator)
        for k in range(0, 24, 6)
    )
    renamed = tuple(replace(u, name=name) for u, name in zip(TEN.units, names, strict=True))
    assert case(units, load) == case(both=f"{load}\n{units}") == replace(TEN, units=renamed)


@pytest.mark.parametrize(
    "load",
    [
        text([DEMAND]),
        text([DEMAND], " "),
        text([DEMAND], ";"),
        text([["Load", *DEMAND]], "\t"),
        text(transposed([DEMAND])),
        "Demand (MW)\n" + text(transposed([DEMAND]), cell=lambda mw: f"{mw:,}"),
        text(LOAD[1:]),
        f"load = np.array({DEMAND})".replace(" 1450", "\n 1450"),
        text(LOAD[1:], " "),
        "Summer day\n" + text(LOAD[1:]),
        text(transposed(LOAD[1:])),
        text([[k - 1, mw] for k, mw in LOAD[1:]]),
        text([["t", "Pd"], *([f"t{k:02}", mw] for k, mw in LOAD[1:])]),
        text([["Hour", "Load"] * 2, *(LOAD[k] + LOAD[k + 12] for k in range(1, 13))]),
        text([["Date", *(f"H{k}" for k in range(1, 25))], ["2024-05-01", *DEMAND]]),
        text([["Hour", "Load (GW)"], *([k, mw / 1000] for k, mw in LOAD[1:])]),
        text([["Hour", "Load"], ["", "kW"], *([k, mw * 1000] for k, mw in LOAD[1:])]),
        workbook(day=[["When", "MW"], *([time(k - 1), mw] for k, mw in LOAD[1:])]),
    ],
    ids=lambda load: repr(load[:16]),
)
def test_layouts_of_the_load(load):
    assert demand(load) == DEMAND


def test_currency_signs_and_accountants_minus():
    rows = [[*row[:3], f"${row[3]:,}", f"{row[4]} €", *row[5:-1], f"({-row[-1]})"] for row in ROWS]
    assert case(text([FIELDS, *rows[2:]], "\t")).units == TEN.units[2:]


def test_two_rows_of_headings():
    table = ",,,Minimum time,,Start cost,\nUnit,Pmax,Marginal cost,Up,Down,Hot,Cold\nA,90,7,4,2,5,6"
    found = unit(table)
    assert (found.min_up, found.min_down, found.hot_start_cost, found.cold_start_cost) == (
        4,
        2,
        5,
        6,
    )


def test_units_as_columns_with_words_and_sections_among_the_rows():
    table = "Item,Unit,A,B\nPmax,MW,90,80\nFuel,,coal,gas\nMust run,,yes,no\nCosts\nmc,$/MWh,7,9\n"
    found = case(table).units
    assert [(u.name, u.must_run, u.cost_linear) for u in found] == [("A", True, 7), ("B", False, 9)]


def test_a_table_with_no_header_is_asked_about():
    table = text([row[1:] for row in ROWS])
    assert "no header row" in refusal(table) and "--columns" in refusal(table)
    assert case(table, columns={"columns": ",".join(FIELDS[1:])}) == TEN
    assert "2 names were given for 11" in refusal(table, columns={"columns": "p_max,p_min"})


@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("cp1252", "Müller Süd"),
        ("cp1251", "Новочеркасская ГРЭС"),
        ("cp932", "横浜火力発電所一号機"),
    ],
)
def test_code_pages_are_guessed_and_announced(page, name):
    table = f"name,p_max,cost_linear\n{name},90,7\n".encode(page)
    assert unit(table).name == name
    assert page in notices(table)


def test_a_stray_byte_does_not_garble_the_rest():
    table = "name,p_max,cost_linear\nSüd Café Bar".encode() + b"\xe8,90,7\n"
    assert unit(table).name == "Süd Café Barè"


def test_the_code_page_can_be_given():
    table = "name,p_max,cost_linear\nPlzeň,90,7\n".encode("cp1250")
    assert unit(table, encoding="cp1250").name == "Plzeň"
    assert "cannot be read in the encoding" in refusal(table, encoding="rot13")


def test_a_number_that_could_be_two_is_asked_about():
    load = "Hour;Load\n1;1.200\n2;1.350\n"
    assert "--decimal comma" in refusal(load=load)
    assert demand(load, decimal="comma") == [1200, 1350]
    assert demand(load, decimal="point") == [1.2, 1.35]
    assert demand("hour,demand\n1,1.200\n2,900\n") == [1.2, 900]


def test_a_guess_about_one_table_does_not_close_a_question_about_the_other():
    assert "--decimal" in refusal("Pmax;mc\n1.200;7\n", "Hour;Load\n1;900\n2;1.100\n")


def test_a_line_that_could_be_one_number_or_two_is_asked_about():
    assert "--per-line" in refusal(load="700,5\n750,25\n")
    assert demand("700,5\n750,25\n", per_line="one") == [700.5, 750.25]


@pytest.mark.parametrize(
    ("units", "load", "words"),
    [
        ("name,p_max,cost_linear\nA,1,200,7\n", None, "line 2 has 4 cells"),
        (None, "hour,demand\n1,900\n2,1,200\n", "line 3 has 3 cells"),
        (None, "Hour,Load,\n1,900,\n2,1,200\n3,950,\n", "may have been split"),
        ("name p_max cost_linear\nA 90 7\nB 7\n", None, "line 3 has 2 cells"),
        ('name,p_max,cost_linear\n"A,90,7\nB,80,7\n', None, "never closed"),
        ("name,p_max,cost_linear\nU1,90,7\nU2\n", None, "unit U2, p_max"),
        ("name,p_max,cost_linear\nA,90,7\nB,abc,def\n", None, "'abc' is not a number"),
        ("name,p_max,cost_linear\nA,90,n/a\n", None, "'n/a' is not a number"),
        ("name,p_max,cost_linear\nA,10²,7\n", None, "is not a number"),
        ("name,p_max,cost_linear\nA,n/a,n/a\nB,90,7\n", None, "unit A, p_max"),
        ("name,p_max,cost_linear\n", None, "no rows"),
        (None, "700\n750\n\n800\n850\n", "no value for hour 3"),
        (None, "700,750,,800,850\n", "no value for hour 3"),
        (None, ",750,800,850\n", "no value for hour 1"),
        (None, "#DIV/0!,750,800,850\n", "a first value that is not a number"),
        (None, "n/a\n750\n800\n", "a first value that is not a number"),
        (None, "Load\n700\nN/A\n800\n", "no value for hour 2"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", None, "not a table"),
        (workbook(a=UNITS)[:900], None, "damaged"),
        (" \n\n", None, "empty"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_malformed_tables_are_refused_with_the_place(units, load, words):
    assert words in refusal(units, load)


def test_a_formula_that_was_never_calculated_is_not_a_blank():
    table = workbook(a=[["name", "p_max", "cost_linear", "ramp_up"], ["A", 90, 7, "=B2/2"]])
    assert "a formula with no saved value" in refusal(table)


def test_merged_cells_and_percentages_mean_what_they_show():
    book = openpyxl.Workbook()
    for row in [["Unit", "Pmax", "cost_linear", "MUT", "Pmin"], ["A", 90, 7, 4, 0.5], ["B", 80, 8]]:
        book.active.append(row)
    book.active.merge_cells("D2:D3")
    book.active["E2"].number_format = "0%"
    first, second = case(saved(book)).units
    assert (first.p_min, second.min_up) == (45, 4)


def test_two_likely_tables_are_asked_about():
    data = workbook(fleet=UNITS, summer=LOAD, winter=LOAD[:4])
    assert [question.key for question in reading(both=data).open_questions] == ["load-table"]
    assert case(both=data, load_table=3).demand == (700, 750, 850)
    assert "sheet summer: this table was not used" in notices(both=data, load_table=3)


def test_a_zipped_folder():
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("case/Units.CSV", text(UNITS))
        archive.writestr("case/load.tsv", text(LOAD, "\t"))
        archive.writestr("__MACOSX/case/._load.csv", b"\0\5\26\7")
    assert case(both=data.getvalue()) == TEN
