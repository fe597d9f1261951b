"""Load over time: columns, windows, spellings of dates, clock changes, steps and gaps."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.importer.support import case, demand, notices, reading, refusal, text, workbook

HOUR = timedelta(hours=1)
START = datetime(2024, 1, 30)


def series(count, spell, step=HOUR, start=START, header="Time,Load"):
    """Row k holds 100 + k MW."""
    return f"{header}\n" + "".join(f"{spell(start + k * step)},{100 + k}\n" for k in range(count))


def iso(moment):
    return f"{moment:%Y-%m-%d %H:%M}"


SPELLINGS = {
    "iso": iso,
    "iso, zone": lambda t: f"{t:%Y-%m-%dT%H:%M:%S}+01:00",
    "iso, utc": lambda t: f"{t:%Y-%m-%dT%H:%M:%S}.000Z",
    "slashes": lambda t: f"{t:%Y/%m/%d %H:%M:%S}",
    "dots": lambda t: f"{t:%d.%m.%Y %H:%M}",
    "day first": lambda t: f"{t:%d/%m/%y %H:%M}",
    "american": lambda t: f"{t.month}/{t.day}/{t.year} {t:%I:%M:%S %p}",
    "month name": lambda t: f"{t:%d-%b-%Y %H:%M}",
    "month name first": lambda t: f'"{t:%a, %B %d, %Y %I %p}"',
    "span": lambda t: f"{t:%d.%m.%Y %H:%M} – {t + HOUR:%d.%m.%Y %H:%M}",
    "packed": lambda t: f"{t:%Y%m%d%H}",
    "serial": lambda t: f"{(t - datetime(1899, 12, 30)) / timedelta(days=1):.6f}",
    "epoch": lambda t: int(t.replace(tzinfo=UTC).timestamp()),
    "hour ending": lambda t: f"{t:%m/%d/%Y} {t.hour + 1:02}:00",
}
SPREAD = {
    "Date,Time,Load": lambda t: f"{t:%Y-%m-%d,%H:%M}",
    "Date,Hour,Load": lambda t: f"{t:%Y-%m-%d},{t.hour + 1}",
    "Datum,Stunde,Last": lambda t: f"{t:%d.%m.%Y},{t.hour}",
    "date,HE,Load": lambda t: f"{t:%Y%m%d},{t.hour + 1}",
    "Year,Month,Day,Period,Load": lambda t: f"{t.year},{t.month},{t.day},{t.hour + 1}",
    "Day,Load": lambda t: f"{t:%Y-%m-%d}",
    "Start,End,Load": lambda t: f"{iso(t)},{iso(t + HOUR)}",
}


@pytest.mark.parametrize("form", [*SPELLINGS, *SPREAD])
def test_a_day_is_picked_from_any_spelling_of_time(form):
    header = form if form in SPREAD else "Time,Load"
    load = series(240, (SPELLINGS | SPREAD)[form], header=header)
    assert "--start" in refusal(load=load)
    assert demand(load, start="2024-02-01") == list(range(148, 172))


def test_dates_in_a_workbook():
    rows = [["Time", "Load"], *([START + k * HOUR, 100 + k] for k in range(72))]
    assert demand(workbook(a=rows), start="2024-01-31 06:00", hours=2) == [130, 131]


def test_a_window_of_a_long_numbered_file():
    load = text([["Hour", "Demand"], *([k, k] for k in range(1, 1001))])
    assert "1,000 hours" in refusal(load=load)
    assert demand(load, start=49) == list(range(49, 73))
    assert demand(load, start=990, hours=3) == [990, 991, 992]
    assert "only 11 hours are left" in refusal(load=load, start=990, hours=12)
    assert "outside the file" in refusal(load=load, start=1001)
    assert "from 1 to 744" in refusal(load=load, hours=745)


def test_column_and_day_are_asked_together():
    load = series(200, lambda t: f"{iso(t)},7", header="Time,Forecast load [MW],Actual load [MW]")
    assert [q.key for q in reading(load=load).open_questions] == ["load-column", "start"]
    assert demand(load, load_column="actual", start="2024-01-30", hours=2) == [100, 101]


def test_another_numeric_column_is_not_taken_for_the_demand():
    load = "Demand,Period,Pd_max [MW]\n1,1,150\n1,2,300\n"
    assert "--load-column" in refusal(load=load)
    assert demand(load, load_column="Pd_max") == [150, 300]
    assert demand("Hour,Price ($/MWh),Ontario Demand\n1,30,150\n2,31,300\n") == [150, 300]


def test_zones_can_be_added_up_or_chosen():
    wide = "Hour,North,South\n1,10,1\n2,20,2\n"
    assert demand(wide, columns={"load:North": "demand", "load:South": "demand"}) == [11, 22]
    long = "Hour,Zone,Load\n" + "".join(
        f"{k},{z},{k * m}\n" for z, m in ["N1", "S2"] for k in (1, 2, 3) for m in [int(m)]
    )
    assert "--series S" in refusal(load=long)
    assert demand(long, series="S") == [2, 4, 6]


def test_dates_that_could_be_day_first_or_month_first():
    def load(*days):
        return "Time,Load\n" + "".join(f"{d}/2024 {h}:00,{h}\n" for d in days for h in range(24))

    assert len(demand(load("01/02", "02/02"))) == len(demand(load("02/01", "02/02"))) == 48
    assert "month-first" in notices(load=load("02/01", "02/02"))
    assert "--dates day-first" in refusal(load=load("01/02"), start="2024-02-01")
    assert len(demand(load("01/02"), start="2024-02-01", dates="day-first")) == 24


@pytest.mark.parametrize(
    ("load", "expected", "notice"),
    [
        (series(8, iso, HOUR / 4), [101.5, 105.5], "15 minutes were averaged"),
        (series(48, iso, HOUR / 2, START + HOUR / 2), [100.5 + 2 * k for k in range(24)], "end of"),
        (series(4, iso, HOUR / 2, header="Time,Load (MWh)"), [201, 205], "energy"),
        ("time,power\n0:00,25\n2:00,32\n", [25, 25, 32, 32], "held for 2 hours"),
        ("Hours,Load\n0-2,25\n2-3,32\n", [25, 25, 32], "held for 2 hours"),
        ("Hours,Load\n1-2,25\n3-3,32\n", [25, 25, 32], "held for 2 hours"),
        ("Time,Load\n22:00,1\n23:00,2\n0:00,3\n", [1, 2, 3], "next day"),
        ("Hour,Load\n2,20\n3,30\n1,10\n", [10, 20, 30], "order of time"),
        ("Time (min),Load\n0,10\n30,20\n60,30\n90,50\n", [15, 40], "30 minutes"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_other_steps_become_hours_with_a_notice(load, expected, notice):
    assert demand(load) == expected
    assert notice in notices(load=load)


def test_ninety_six_numbered_rows_are_asked_about():
    load = text([["Period", "Load"], *([k + 1, k // 4] for k in range(96))])
    assert "--step" in refusal(load=load)
    assert demand(load, step=15) == list(range(24))


def local(zone, spell=iso):
    return lambda moment: spell(moment.replace(tzinfo=UTC).astimezone(ZoneInfo(zone)))


@pytest.mark.parametrize("spell", [iso, datetime.isoformat], ids=["naive", "offsets"])
@pytest.mark.parametrize("minutes", [60, 15])
@pytest.mark.parametrize(
    ("zone", "day", "hours"),
    [
        ("Europe/Berlin", "2024-03-31", 23),
        ("Europe/London", "2024-10-27", 25),
        ("America/Chicago", "2024-03-10", 23),
        ("America/Chicago", "2024-11-03", 25),
    ],
)
def test_each_real_hour_of_a_clock_change_counts_once(zone, day, hours, minutes, spell):
    start, each = datetime.fromisoformat(day) - 24 * HOUR, 60 // minutes
    load = series(72 * each, local(zone, spell), HOUR / each, start)
    found = demand(load, start=day)
    assert found == [found[0] + each * k for k in range(hours)]
    assert "the clocks went" in notices(load=load, start=day)


@pytest.mark.parametrize(("day", "hours"), [("2024-03-31", 23), ("2024-10-27", 25)])
def test_a_market_day_numbered_straight_through(day, hours):
    load = text([["Date", "Hour", "Load"], *([day, k, k] for k in range(1, hours + 1))])
    assert demand(load) == list(range(1, hours + 1))


def test_an_empty_row_for_the_skipped_hour_is_no_gap():
    load = series(5, iso, start=datetime(2024, 3, 31)).replace(",102", ",")
    assert demand(load) == [100, 101, 103, 104]


def test_a_gap_at_another_countrys_clock_change_is_still_a_gap():
    year = series(24 * 300, local("Europe/Berlin"), start=datetime(2024, 3, 1, 5))
    load = "".join(line for line in year.splitlines(True) if "03-10 02:00" not in line)
    assert "missing for 2024-03-10 02:00" in refusal(load=load, start="2024-03-10")


@pytest.mark.parametrize(
    ("load", "words"),
    [
        (series(6, iso).replace("2024-01-30 02:00,102\n", ""), "missing for 2024-01-30 02:00"),
        (series(6, iso).replace(",103", ",N/A"), "no value for 2024-01-30 03:00"),
        (series(6, iso).replace(",103", ",about 9"), "line 5, 2024-01-30 03:00: 'about 9'"),
        (series(6, iso).replace("03:00", "02:00"), "more than one row is given for 2024-01-30 02"),
        (series(6, iso).replace("01-30 03", "01-32 03"), "line 5"),
        (series(7, iso, HOUR / 4), "missing for 2024-01-30 01:00"),
        (series(3, iso, 36 * HOUR), "more than a day apart"),
        ("hour,demand\n1,5\n2,5\n5,5\n", "missing for hour 3 to hour 4"),
        ("hour,demand\n1,5\n3,5\n", "missing for hour 2"),
        ("hour,demand\n2,5\n3,5\n", "must count from 1"),
        ("hour,demand\n1,5\n1,6\n", "more than one row"),
        ("hour,demand\n1,-5\n", "negative"),
        ("Hour,Load (x1000 MW)\n1,5\n2,6\n", "must be in MW"),
        ("All values in kW\nHour,Load\n1,5\n2,6\n", "mentions kW"),
    ],
    ids=lambda value: repr(value)[-24:],
)
def test_gaps_and_faults_are_named(load, words):
    assert words in refusal(load=load)


def test_a_gap_outside_the_window_does_no_harm():
    load = series(72, iso).replace(",103\n", ",-\n")
    assert demand(load, start="2024-01-31") == list(range(124, 148))


def test_reserve():
    assert case(load="Hour,Load,Reserve (%)\n1,700,10\n2,750,5\n").reserve == (70, 37.5)
    assert case(load="hour,demand,reserve\n1,700,9\n", reserve_percent=7).reserve == (49,)
    assert "shares of demand" in refusal(load="Hour,Load,Reserve\n1,700,0.1\n2,750,0.1\n")
    assert "from 0 to 1000" in refusal(reserve_percent="nan")


def test_wind_and_solar_columns_are_asked_about():
    load = "Hour,Load,Wind,Solar\n1,700,30,0\n2,750,20,5\n"
    assert [column.guess for column in reading(load=load).unclear("load")] == ["renewable_max"] * 2
    both = {"load:Wind": "renewable_max", "load:Solar": "renewable_max"}
    assert case(load=load, columns=both).renewable_max == (30, 25)


@pytest.mark.parametrize("load", ["Hour,Load (%)\n1,50\n2,100\n", "Hour,Load\n1,0.5\n2,1\n"])
def test_a_load_in_shares_needs_its_peak(load):
    assert "--peak" in refusal(load=load)
    assert demand(load, peak=800) == [400, 800]


def test_a_list_broken_over_lines_is_asked_about():
    load = "700 750 850\n950 900 800\n"
    assert "--load-column all" in refusal(load=load)
    assert demand(load, load_column="all") == [700, 750, 850, 950, 900, 800]
