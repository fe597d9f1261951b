"""Operators' load files with closing rows, and with readings between the regular ones."""

import random
from datetime import datetime, timedelta

import pytest

from tests.importer.support import DEMAND, demand, notices, refusal, text, transposed, workbook

MIDNIGHT = datetime(2021, 7, 15)


def day(step, pattern="%H:%M", start=MIDNIGHT):
    times = (start + timedelta(minutes=minute) for minute in range(0, 1440, step))
    return [[f"{time:{pattern}}", DEMAND[time.hour]] for time in times]


def table(*rows):
    return text([["Time", "Load"], *rows])


DATED = "%Y-%m-%d %H:%M"


@pytest.mark.parametrize("step", [5, 15, 30])
@pytest.mark.parametrize("value", [999, ""])
@pytest.mark.parametrize(
    ("pattern", "closing"),
    [
        ("%H:%M", "00:00"),
        ("%H:%M", "24:00"),
        (DATED, "2021-07-16 00:00"),
        (DATED, "2021-07-15 24:00"),
        (DATED, "2021-07-15 00:00"),
    ],
)
def test_a_closing_row_is_left_out(step, value, pattern, closing):
    load = table(*day(step, pattern), [closing, value])
    assert demand(load) == DEMAND
    assert f"begin or end: line {1440 // step + 2}" in notices(load=load)


def test_a_closing_column_is_left_out():
    assert demand(text(transposed([["Time", "Load"], *day(5), ["00:00", 999]]))) == DEMAND


def test_an_opening_row_is_left_out_where_times_end_their_intervals():
    rows = [[f"{m // 60}:{m % 60:02}", DEMAND[(m - 1) // 60]] for m in range(0, 1441, 15)]
    assert demand(text([["Interval ending", "Load"], *rows])) == DEMAND


def test_an_hourly_row_at_midnight_is_asked_about_unless_it_is_blank():
    with_value = table(*day(60), ["24:00", 999])
    assert "How many hours" in refusal(load=with_value)
    assert demand(with_value, hours=25) == [*DEMAND, 999]
    assert demand(table(*day(60), ["24:00", ""])) == DEMAND


def test_daily_files_one_after_another_may_repeat_midnight():
    first, second = day(30, DATED), day(30, DATED, MIDNIGHT + timedelta(days=1))
    assert demand(table(*first, second[0], *second)) == DEMAND * 2
    conflicting = [second[0][0], 999]
    assert "more than one row" in refusal(load=table(*first, conflicting, *second))


def test_missing_and_repeated_rows_are_still_refused():
    rows = day(5)
    assert "rows are missing for 1:00" in refusal(load=table(*rows[:14], *rows[15:]))
    assert "rows are missing for 23:00" in refusal(load=table(*rows[:-3]))
    assert "more than one row" in refusal(load=table(*rows[:15], *rows[14:]))


@pytest.mark.parametrize("seed", range(10))
def test_extra_readings_give_the_average_over_time(seed):
    rng = random.Random(seed)
    seconds = sorted({*range(0, 7200, 300), *rng.sample(range(7100), 6), 581, 615})
    readings = {second: rng.randrange(900, 1000) for second in seconds}
    by_second = [readings[0]]
    for second in range(1, 7200):
        by_second.append(readings.get(second, by_second[-1]))
    exact = [sum(by_second[:3600]) / 3600, sum(by_second[3600:]) / 3600]

    rows = [[MIDNIGHT + timedelta(seconds=second), mw] for second, mw in readings.items()]
    found = demand(table(*rows))
    assert found == pytest.approx(exact, abs=1.5)  # times are rounded to the minute
    assert demand(workbook(day=[["Time", "Load"], *rows])) == found


def test_a_late_reading_leaves_no_gap():
    rows = [["0:00", 100], ["0:15", 100], ["0:36", 200], ["0:45", 200], ["1:00", 50]]
    rows += [["1:15", 50], ["1:30", 50], ["1:45", 50]]
    assert demand(table(*rows)) == [(36 * 100 + 24 * 200) / 60, 50]
