"""Importing while a case is open: which of its tables are kept and which are replaced."""

from dataclasses import replace

from sfuc import Pin
from sfuc.case import to_tables
from sfuc.importer.pending import PendingImport
from sfuc.importer.sources import Source
from tests.importer.support import LOAD, TEN, workbook

BASE = to_tables(replace(TEN, pins=(Pin("U1", 2, True), Pin("U2", 20, False))))
SMALL = Source("small.xlsx", workbook(a=[["Pmax", "mc"], [9, 7]], b=LOAD[:4]))


def test_both_tables_make_a_new_case_without_the_old_pins():
    found = PendingImport([SMALL]).reading(BASE).case
    assert (len(found.units), found.hours, found.pins, found.name) == (1, 3, (), "small")


def test_only_the_load_keeps_the_units_and_the_pins_that_still_fit():
    found = PendingImport([SMALL], ("load",)).reading(BASE)
    assert (found.case.units, found.case.hours) == (TEN.units, 3)
    assert found.case.pins == (Pin("U1", 2, True),)
    assert any("1 of the pins" in notice.text for notice in found.notices)


def test_only_the_units_keeps_the_load():
    found = PendingImport([SMALL], ("units",)).reading(BASE).case
    assert (found.unit_names, found.demand) == (("U1",), TEN.demand)


def test_a_file_with_neither_table_replaces_nothing():
    found = PendingImport([Source("letter.txt", b"Dear all,\nsee you soon.\n")]).reading(BASE)
    assert found.case is None and found.faults


def test_answers_go_with_their_file():
    units, load = Source("a.csv", b"Pmax,mc,X\n9,7,2\n"), Source("b.csv", b"5\n6\n")
    attempt = PendingImport([units])
    attempt.answer("units:X", "a.csv", "p_min")
    attempt.use([units, load])
    assert attempt.reading(BASE).case.units[0].p_min == 2
    attempt.use([Source("a.csv", b"Pmax,mc\n9,7\n"), load])
    assert attempt.reading(BASE).case.units[0].p_min == 0
